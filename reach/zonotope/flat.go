package zonotope

// Flat reports whether the set has no interior, as a segment in the plane has none.
func (z *Zonotope) Flat() bool { return newFrame(z).rank < z.Dim() }
