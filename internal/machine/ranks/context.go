package ranks

import (
	"context"
	"errors"
	"slices"
)

// Follow returns a context that ends on all ranks at once: at the first reduction after ctx has ended
// on any. Call release when done with it.
func (g *Group) Follow(ctx context.Context) (agreed context.Context, release func()) {
	if g == nil {
		return ctx, func() {}
	}
	c := &agreedContext{Context: context.WithoutCancel(ctx), own: ctx, done: make(chan struct{})}
	g.followed = append(g.followed, c)
	g.Poll()
	return c, func() {
		g.followed = slices.DeleteFunc(g.followed, func(other *agreedContext) bool { return other == c })
	}
}

// Poll is a reduction of nothing, for a long stretch that has no other.
func (g *Group) Poll() { g.Reduce(nil, 0) }

type agreedContext struct {
	context.Context
	own  context.Context
	err  error // is set before done is closed
	done chan struct{}
}

func (c *agreedContext) Done() <-chan struct{} { return c.done }

func (c *agreedContext) Err() error {
	select {
	case <-c.done:
		return c.err
	default:
		return nil
	}
}

// endings lists the ways in which a context may stand. Where ranks differ, the last wins.
var endings = []error{nil, context.DeadlineExceeded, context.Canceled}

func (c *agreedContext) vote() float64 {
	err := c.own.Err()
	return float64(slices.IndexFunc(endings, func(ending error) bool { return errors.Is(err, ending) }))
}

func (c *agreedContext) settle(vote float64) {
	if vote > 0 && c.err == nil {
		c.err = endings[int(vote)]
		close(c.done)
	}
}
