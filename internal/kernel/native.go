package kernel

var supported = []Backend{Portable}

type native struct{}

func (*native) run(*Frame, int, int) {}

func (*Kernel) compileNative(*plan, Backend) error { return nil }
