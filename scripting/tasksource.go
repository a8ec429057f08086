package scripting

import (
	"github.com/backreach/backreach/reach"
	"github.com/backreach/backreach/scripting/internal/emit"
	"github.com/backreach/backreach/sim/scene"
)

// TaskSource returns a Lua script that solves and shows a task, and needs no
// other file. Dynamics, schedules and a traced drawing are written out exactly;
// a drawing that could not be traced is left out.
func TaskSource(task *reach.Task, look scene.Look) ([]byte, error) {
	if err := task.Validate(); err != nil {
		return nil, err
	}
	if err := look.Validate(len(task.System.States)); err != nil {
		return nil, err
	}
	return emit.Script(task, look), nil
}
