package kernel

import "unsafe"

// Make returns count zeros that start on a cache line. A vector that straddles
// two lines takes twice as long to load.
func Make[T float32 | float64](count int) []T {
	const line = 64
	size := int(unsafe.Sizeof(T(0)))
	s := make([]T, count+line/size)
	skip := int(-uintptr(unsafe.Pointer(&s[0]))%line) / size
	return s[skip : skip+count : skip+count]
}
