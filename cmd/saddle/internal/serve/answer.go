package serve

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"time"

	"github.com/saddle/saddle/cmd/saddle/internal/choices"
	"github.com/saddle/saddle/input"
	"github.com/saddle/saddle/internal/engine/run"
	"github.com/saddle/saddle/lp"
	"github.com/saddle/saddle/lp/lpio"
	"github.com/saddle/saddle/pdhg"
)

// fields are all that a request may hold besides arrays.
type fields struct {
	Maximize bool   `json:"maximize"`
	Path     string `json:"path"`

	Tol       float64 `json:"tol"`
	MaxIters  int     `json:"max_iters"`
	TimeLimit float64 `json:"time_limit"`
	Threads   int     `json:"threads"`
	Stop      string  `json:"stop"`
	Presolve  string  `json:"presolve"`
	Finish    string  `json:"finish"`
	Ranging   bool    `json:"ranging"`
	NoIDS     bool    `json:"no_ids"`
	Progress  bool    `json:"progress"`

	// Of an edit to the open solver.
	Edit, Name string

	// Of a sum of terms.
	F       *functionTree
	Terms   []termFields
	NoDuals bool `json:"no_duals"`

	// Of a fit.
	Classify, Squared, Intercept, Nonnegative bool
	Lambda, Ridge                             float64
	Rows, Columns, Folds                      int

	Iters  int     `json:"iters"`
	Every  int     `json:"every"`
	Method string  `json:"method"`
	Step   float64 `json:"step"`
}

func (f fields) timeLimit() time.Duration {
	const longest = 1e9 // seconds; much more would overflow a Duration
	return time.Duration(min(f.TimeLimit, longest) * float64(time.Second))
}

// object is the fields of a reply. A number that may not be finite goes in an array.
type object = map[string]any

var handlers = map[string]func(*server, context.Context, *frame, fields, *frame) (any, error){
	"solve": (*server).solve, "open": (*server).open, "resolve": (*server).resolve, "edit": (*server).edit,
	"trace": (*server).trace, "read": (*server).read, "write": (*server).write, "fit": (*server).fit, "minimize": (*server).minimize,
}

// answer returns the last frame of the reply.
func (s *server) answer(ctx context.Context, in *frame) *frame {
	out := newFrame("done")
	said, err := s.handle(ctx, in, out)
	if err != nil {
		_, fault := errors.AsType[*run.Fault](err)
		out, said = newFrame("error"), object{"message": err.Error(), "fault": fault}
	}
	return out.say(said)
}

// handle does what a request asks. A panic outside the stages of a solve is an error too.
func (s *server) handle(ctx context.Context, in, out *frame) (_ any, err error) {
	defer func() {
		if value := recover(); value != nil {
			err = run.NewFault("the request to "+in.kind, value)
		}
	}()
	var given fields
	handler, err := choose("the request", in.kind, handlers)
	if err == nil && len(in.fields) > 0 {
		err = json.Unmarshal(in.fields, &given)
	}
	if err != nil {
		return nil, err
	}
	return handler(s, ctx, in, given, out)
}

// say sets the frame's fields, and returns it.
func (f *frame) say(said any) *frame {
	if said != nil {
		f.fields, _ = json.Marshal(said) // it holds only strings, whole numbers and booleans
	}
	return f
}

func (s *server) solve(ctx context.Context, in *frame, given fields, out *frame) (any, error) {
	s.solver = nil // its process has been given back
	model, settings, err := s.task(in, given)
	if err != nil {
		return nil, err
	}
	found, err := lp.Solve(ctx, model, settings)
	if err != nil {
		return nil, err
	}
	return out.setSolution(found), nil
}

func (s *server) read(_ context.Context, _ *frame, given fields, out *frame) (any, error) {
	model, warnings, err := lpio.ReadFile(given.Path)
	if err != nil {
		return nil, err
	}
	out.setModel(model)
	return object{"name": model.Name, "maximize": model.Maximize, "warnings": messages(warnings)}, nil
}

func (s *server) write(_ context.Context, in *frame, given fields, _ *frame) (any, error) {
	model, err := in.model(given.Maximize)
	if err != nil {
		return nil, err
	}
	warnings, err := lpio.WriteFile(given.Path, model)
	return object{"warnings": messages(warnings)}, err
}

func messages(warnings []input.Warning) (list []string) {
	for _, w := range warnings {
		list = append(list, w.String())
	}
	return list
}

func (s *server) trace(ctx context.Context, in *frame, given fields, out *frame) (any, error) {
	if given.Iters < 0 || given.Every < 1 {
		return nil, fmt.Errorf("iters is %d and every is %d, want at least 0 and 1", given.Iters, given.Every)
	}
	method, unknown := choose("method", given.Method, choices.Method)
	model, err := in.model(given.Maximize)
	if err = cmp.Or(err, unknown); err != nil {
		return nil, err
	}
	problem, err := model.Problem()
	if err != nil {
		return nil, err
	}
	stepper, err := pdhg.NewStepper(ctx, problem, &pdhg.StepSettings{Method: method, Tau: given.Step, Threads: given.Threads})
	if err != nil {
		return nil, err
	}
	defer stepper.Close()
	for k := 0; ; k++ {
		if k%given.Every == 0 || k == given.Iters {
			ids, err := stepper.IDS(ctx)
			if err != nil {
				return nil, err
			}
			out.floats["rows"] = append(out.floats["rows"], float64(k), ids.Upper, ids.Lower, stepper.KKTSquared())
		}
		if k == given.Iters {
			return object{}, nil
		}
		if err := stepper.Step(ctx); err != nil {
			return nil, err
		}
	}
}

// task returns what a request asks to have solved, and how.
func (s *server) task(in *frame, given fields) (*lp.Model, *lp.Settings, error) {
	settings := &lp.Settings{
		Tol: given.Tol, MaxIters: given.MaxIters, Threads: given.Threads, Ranging: given.Ranging, NoIDS: given.NoIDS, WarmStart: in.warmStart(),
		TimeLimit: given.timeLimit(),
	}
	var errs [4]error
	settings.Method, errs[3] = choose("method", cmp.Or(given.Method, "auto"), choices.Solver)
	settings.Stop, errs[0] = choose("stop", given.Stop, choices.Stop)
	settings.Presolve, errs[1] = choose("presolve", given.Presolve, choices.When)
	settings.Finish, errs[2] = choose("finish", given.Finish, choices.When)
	if given.Progress {
		settings.Progress = func(p pdhg.Progress) { s.report(p, nil) }
	}
	model, err := in.model(given.Maximize)
	return model, settings, cmp.Or(err, errors.Join(errs[:]...))
}
