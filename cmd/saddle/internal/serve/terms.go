package serve

import (
	"context"
	"fmt"

	"github.com/saddle/saddle/functions"
	"github.com/saddle/saddle/minimize"
	"github.com/saddle/saddle/operators"
	"github.com/saddle/saddle/sparse"
)

type termFields struct {
	Function *functionTree
	Operator operatorFields
}

// A functionTree is a function, or a rule with the functions that it applies to.
type functionTree struct {
	Kind string
	// First and Second name its arrays. A number, which may not be finite, is an array too.
	First, Second string
	Sizes         []int
	Of            []*functionTree
}

// operatorFields describe an operator, whose arrays have a Name or start with it.
type operatorFields struct {
	Kind, Name               string
	Shape, Axes, KernelShape []int
	Rows, Columns            int
}

func (s *server) minimize(ctx context.Context, in *frame, given fields, out *frame) (any, error) {
	problem := minimize.Problem{F: in.function(given.F), X0: in.floats["start.x"]}
	for k, t := range given.Terms {
		a, err := in.operator(t.Operator)
		if err != nil {
			return nil, fmt.Errorf("minimize: term %d: %w", k, err)
		}
		problem.Terms = append(problem.Terms, minimize.Term{G: in.function(t.Function), A: a})
		problem.Duals0 = append(problem.Duals0, in.floats[fmt.Sprint("start.dual.", k)])
	}
	settings := &minimize.Settings{Tol: given.Tol, MaxIters: given.MaxIters, TimeLimit: given.timeLimit(), Threads: given.Threads, NoIDS: given.NoIDS}
	if given.Progress {
		settings.Progress = s.report
	}
	found, err := minimize.Solve(ctx, problem, settings)
	if err != nil {
		return nil, err
	}
	out.floats["x"], out.floats["progress"] = found.X, measures(found.Progress)
	out.floats["seconds"] = []float64{found.SetupTime.Seconds(), found.SolveTime.Seconds()}
	for k := 0; !given.NoDuals && k < len(found.Duals); k++ {
		out.floats[fmt.Sprint("dual.", k)] = found.Duals[k]
	}
	return object{"status": found.Status.String(), "stage": found.Stage, "reason": found.Reason}, nil
}

// function panics on a tree that the Python package does not send.
func (f *frame) function(t *functionTree) functions.Function {
	if t == nil {
		return functions.Function{}
	}
	first, second := f.floats[t.First], f.floats[t.Second]
	switch t.Kind {
	case "SquaredDistance":
		return functions.SquaredDistance(first)
	case "AbsoluteDistance":
		return functions.AbsoluteDistance(first)
	case "HuberDistance":
		return functions.HuberDistance(first, second[0])
	case "L1":
		return functions.L1(first...)
	case "Linear":
		return functions.Linear(first)
	case "Box":
		return functions.Box(first, second)
	case "KL":
		return functions.KL(first)
	case "Logistic":
		return functions.Logistic(first)
	case "Hinge":
		return functions.Hinge(first)
	case "Norm":
		return functions.Norm(first[0])
	case "GroupNorm":
		return functions.GroupNorm(first[0], t.Sizes[0])
	case "L2Ball":
		return functions.L2Ball(first[0])
	case "L1Ball":
		return functions.L1Ball(first[0])
	case "Simplex":
		return functions.Simplex(first[0])
	case "Scale":
		return functions.Scale(first[0], f.function(t.Of[0]))
	case "Shift":
		return functions.Shift(f.function(t.Of[0]), first)
	case "Conjugate":
		return functions.Conjugate(f.function(t.Of[0]))
	case "Blocks":
		blocks := make([]functions.Block, len(t.Of))
		for k, of := range t.Of {
			blocks[k] = functions.Block{Function: f.function(of), Size: t.Sizes[k]}
		}
		return functions.Blocks(blocks...)
	}
	panic("there is no function " + t.Kind)
}

func (f *frame) operator(o operatorFields) (sparse.Linear, error) {
	switch o.Kind {
	case "Gradient":
		return operators.GradientAlong(o.Shape, o.Axes...), nil
	case "Convolution":
		return operators.Convolution(f.floats[o.Name], o.KernelShape, o.Shape), nil
	case "Identity":
		return operators.Identity(o.Columns), nil
	case "Diagonal":
		return operators.Diagonal(f.floats[o.Name]), nil
	case "Selection":
		return operators.Selection(f.indexes[o.Name], o.Columns), nil
	case "Dense":
		if err := f.indexDense(o.Name, o.Rows, o.Columns); err != nil {
			return nil, err
		}
	}
	return f.matrix(o.Name, o.Rows, o.Columns)
}
