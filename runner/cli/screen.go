package cli

import (
	"fmt"
	"os"
	"strings"
	"time"
	"unicode"

	"golang.org/x/term"

	"linger/runner/internal/human"
)

// A screen keeps a progress bar out of the way of lines of text.
type screen struct {
	out, messages *os.File
	colour, live  bool
	silent        bool // results and messages go into a JSON document instead
	piped         bool // a program reads the bar, line by line
	shown         int  // the width of the bar, if there is one
	started       time.Time
}

func newScreen(out, messages *os.File) *screen {
	able := func(f *os.File) bool { return term.IsTerminal(int(f.Fd())) && os.Getenv("TERM") != "dumb" }
	colour := able(out) && os.Getenv("NO_COLOR") == "" && enableEscapes(out)
	return &screen{out: out, messages: messages, colour: colour, live: able(messages), started: time.Now()}
}

// Colours of the terminal.
const (
	red    = 31
	green  = 32
	yellow = 33
)

func (s *screen) paint(colour int, text string) string {
	if !s.colour {
		return text
	}
	return fmt.Sprintf("\x1b[%dm%s\x1b[0m", colour, text)
}

// plain puts a file's text on one line, without what would control a terminal.
func plain(text string) string {
	return strings.Join(strings.FieldsFunc(text, func(r rune) bool { return unicode.IsControl(r) || r == ' ' }), " ")
}

// result writes a line to standard output, and message to standard error.
func (s *screen) result(format string, args ...any) {
	s.print(s.out, format, args...)
}

func (s *screen) message(format string, args ...any) {
	s.print(s.messages, format, args...)
}

func (s *screen) print(to *os.File, format string, args ...any) {
	if !s.silent {
		s.clear()
		fmt.Fprintf(to, format+"\n", args...)
	}
}

func (s *screen) clear() {
	if s.shown > 0 {
		fmt.Fprintf(s.messages, "\r%*s\r", s.shown, "")
		s.shown = 0
	}
}

func (s *screen) progress(fraction float64, done, trials int) {
	const barWidth = 24
	if !s.live && !s.piped {
		return
	}
	filled := int(fraction * barWidth)
	line := fmt.Sprintf("[%s%s] %3d%%  %s of %s", strings.Repeat("#", filled), strings.Repeat("-", barWidth-filled), int(100*fraction), human.Count(done), human.Plural(trials, "trial"))
	if spent := time.Since(s.started).Seconds(); done == trials {
		line += "  writing results"
	} else if fraction > 0 && spent > 1 {
		line += "  " + human.Seconds(spent*(1-fraction)/fraction) + " left"
	}
	if s.piped {
		fmt.Fprintln(s.messages, "progress "+line)
		return
	}
	line = fmt.Sprintf("%-*s", s.shown, line)
	if width, _, err := term.GetSize(int(s.messages.Fd())); err == nil && width > 1 {
		line = line[:min(len(line), width-1)]
	}
	fmt.Fprint(s.messages, "\r"+line)
	s.shown = len(line)
}
