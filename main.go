// Linger runs experiments on neural circuits, each declared in a YAML file.
package main

import (
	"os"

	"linger/experiments"
	"linger/models"
	"linger/runner/cli"
)

func main() { os.Exit(cli.Main(models.Registry(), experiments.Files())) }
