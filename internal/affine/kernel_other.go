//go:build !amd64 && !arm64

package affine

func vectorKernels() []kernel { return nil }
