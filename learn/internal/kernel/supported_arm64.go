package kernel

// supported returns NEON, which every arm64 processor has.
func supported() []*routines { return []*routines{&neon} }
