// Package choices names the values of settings, for the flags and the Python package alike.
package choices

import (
	"github.com/saddle/saddle/lp"
	"github.com/saddle/saddle/models"
	"github.com/saddle/saddle/pdhg"
)

// The values of each setting, by name.
var (
	When   = map[string]lp.When{"auto": lp.Auto, "always": lp.Always, "never": lp.Never}
	Stop   = map[string]lp.Stop{"each": lp.StopEach, "norm": lp.StopNorm}
	Solver = map[string]lp.Method{"auto": lp.MethodAuto, "pdhg": lp.MethodPDHG, "simplex": lp.MethodSimplex, "interior": lp.MethodInterior}
	Fitter = map[string]models.Method{"auto": models.MethodAuto, "pdhg": models.MethodPDHG, "coordinate": models.MethodCoordinate}
	Method = map[string]pdhg.Method{"pdhg": pdhg.PDHG, "ppm": pdhg.PPM, "admm": pdhg.ADMM, "ladmm": pdhg.LinearizedADMM}
)
