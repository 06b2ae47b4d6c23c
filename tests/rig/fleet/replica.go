package fleet

import (
	"os/exec"
	"sync"
	"sync/atomic"
	"time"

	"github.com/vartai-gateway/vartai/shared/platform/topology"
	"github.com/vartai-gateway/vartai/tests/rig"
)

// Replica is one process of a function.
type Replica struct {
	rig.Process
	function topology.Function
	address  string
	// skewFile is empty for the real clock.
	skewFile string
	working  atomic.Int64
	// serving is read-locked by each request, and locked while the replica is out of service.
	serving sync.RWMutex
}

func (f *Fleet) addReplica(function topology.Function, binary string, realClock bool) {
	r := &Replica{function: function, address: rig.FreeAddress(f.T)}
	if !realClock {
		r.skewFile = f.skewFile
	}
	r.T, r.Ready = f.T, rig.Answers("http://"+r.address+topology.ReadinessPath)
	r.Command = func() *exec.Cmd {
		cmd := &exec.Cmd{Path: binary, Args: []string{binary, function.Name}, Env: []string{"LISTEN_ADDRESS=" + r.address}}
		if r.skewFile != "" {
			cmd.Args = append(cmd.Args, r.skewFile)
		}
		for name, value := range f.Env {
			cmd.Env = append(cmd.Env, name+"="+value)
		}
		return cmd
	}
	f.Replicas = append(f.Replicas, r)
}

// Name is that of the replica's function.
func (r *Replica) Name() string { return r.function.Name }

// Replace does as Knative does: it sends the replica no more requests, lets those under way be
// answered, stops it, and puts a new one in service once that is ready. It returns how the old one exited.
func (r *Replica) Replace() error {
	r.serving.Lock()
	defer r.serving.Unlock()
	err := r.Stop()
	r.Start()
	return err
}

// Skew sets how far ahead the replica's clock is from its next start. Advance no longer moves it.
func (r *Replica) Skew(by time.Duration) {
	if r.skewFile = ""; by != 0 {
		r.skewFile = rig.Write(r.T, "skew", []byte(by.String()))
	}
}
