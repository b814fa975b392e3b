package main

import "github.com/proxystep/proxystep/asm/neon"

const double = neon.Double

const (
	height = 8  // rows in a tile
	line   = 64 // bytes in a row of a tile
	across = 4  // registers in a row of a tile
)

// result returns what an instruction makes of n and m, in new registers.
func result(op func(d, n, m neon.Vec), n, m neon.Vec) neon.Vec {
	d := double.New(min(len(n), len(m)))
	op(d, n, m)
	return d
}

// at returns the address of element i.
func at(p neon.Precision, base, i neon.X) neon.X {
	return neon.Make("ADD %v<<%d, %v", i, p.Shift(), base)
}

// strideBytes loads a stride of float64 values, in bytes.
func strideBytes(name string) neon.X {
	stride := neon.Word(name)
	neon.Op("LSL $3, %v", stride)
	return stride
}

// rowsFrom returns the addresses of 8 rows.
func rowsFrom(first, stride neon.X) []neon.X {
	rows := []neon.X{first}
	for r := range height - 1 {
		rows = append(rows, neon.Make("ADD %v, %v", stride, rows[r]))
	}
	return rows
}

// least returns a new register with the lesser of two.
func least(a, b neon.X) neon.X {
	neon.Op("CMP %v, %v", b, a)
	return neon.Make("CSEL LT, %v, %v", a, b)
}

// addSums adds the sum of each register's lanes to consecutive numbers at dst.
func addSums(dst neon.X, v neon.Vec) {
	sums := neon.Sums(v)
	old := v.Precision().Load(len(sums), dst, 0)
	neon.FADD(old, old, sums)
	old.Store(dst, 0)
}
