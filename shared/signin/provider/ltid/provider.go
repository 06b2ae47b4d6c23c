package ltid

import (
	"context"
	"crypto/sha256"
	"encoding/json"
	"fmt"
	"net/http"
	"strconv"
	"strings"
	"time"

	"github.com/vartai-gateway/vartai/shared/platform/fault"
	"github.com/vartai-gateway/vartai/shared/platform/lang"
	"github.com/vartai-gateway/vartai/shared/platform/web"
	"github.com/vartai-gateway/vartai/shared/signin"
	signinconfig "github.com/vartai-gateway/vartai/shared/signin/config"
	"github.com/vartai-gateway/vartai/shared/signin/provider"
)

// ltidConnector signs people in with LT ID: they sign our challenge on their own device, while
// their browser asks from time to time whether they have.
type ltidConnector struct {
	provider.World
	settings *signinconfig.LTID
	client   *Client
	prompts  prompts
}

// Providers returns LT ID, if the config has it.
func Providers(w provider.World) provider.List {
	settings := w.Config.LTID
	if settings == nil {
		return nil
	}
	client, err := NewClient(settings, w.HTTP)
	if err != nil {
		w.Check(err)
		return nil
	}
	secret := sha256.Sum256(client.Key.D.Bytes())
	limits := prompts{counter: w.Counter, secret: secret[:], attempts: settings.Attempts, window: settings.AttemptWindow, config: w.Config}
	return provider.List{{
		Connector: ltidConnector{w, settings, client, limits},
		ID:        string(signin.SignatureProvider), Means: signin.SignatureProvider,
		Name: lang.Text{LT: "LT ID", EN: "LT ID"}, Assurance: settings.Assurance,
	}}
}

// ltidRound is one request to a person's device. The current one is the attempt's note.
type ltidRound struct {
	Number      int                 `json:"number"`
	Person      signin.PersonalCode `json:"person"`
	ControlCode string              `json:"control_code"`
	Until       time.Time           `json:"until"`
	// Session is zero if the person is not enrolled. Such a round looks like one that nobody answers.
	Session Session `json:"session"`
	Prompt  prompt  `json:"prompt,omitzero"`
}

// task has the person sign a challenge that belongs to this round alone.
func (r ltidRound) task(attempt provider.Attempt) Task {
	challenge := sha256.Sum256(attempt.Secret("lt id challenge " + strconv.Itoa(r.Number)))
	return Task{Person: Person{PersonCode: string(r.Person)}, Hash: HashedSHA256, Data: [][]byte{challenge[:]}}
}

func (c ltidConnector) Begin(v *web.Visit, attempt provider.Attempt) error {
	return c.showForm(v, attempt, "", false)
}

func (c ltidConnector) Finish(v *web.Visit, attempt provider.Attempt) (*provider.Proof, error) {
	var round *ltidRound
	if attempt.Note != "" {
		if err := json.Unmarshal([]byte(attempt.Note), &round); err != nil {
			return nil, fmt.Errorf("reading the LT ID note: %w", err)
		}
	}
	if v.Request.Method != http.MethodPost {
		if round == nil {
			return nil, c.Begin(v, attempt)
		}
		return c.poll(v, attempt, *round)
	}
	if err := v.SameOrigin(); err != nil {
		return nil, err
	}
	switch v.Request.PostForm.Get("step") {
	case "start":
		return nil, c.start(v, attempt, round)
	case "check":
		return nil, v.Redirect(v.Request.URL.RequestURI())
	case "cancel":
		if err := c.cancel(v.Context(), attempt, round); err != nil {
			return nil, err
		}
		return nil, v.Redirect(v.WayBack)
	}
	// Only our own fields are read, so a form that another site had reposted from our page ends here.
	return nil, fault.BadRequest.Saying("step is start, check or cancel")
}

func (c ltidConnector) start(v *web.Visit, attempt provider.Attempt, earlier *ltidRound) error {
	ctx, entered := v.Context(), v.Request.PostForm.Get("personal_code")
	person, invalid := signin.ParsePersonalCode(strings.Join(strings.Fields(entered), ""))
	if invalid != nil {
		return c.showForm(v, attempt, entered, true)
	}
	if earlier != nil && earlier.Person == person && c.Now().Before(earlier.Until) {
		return v.Redirect(attempt.Path()) // the form was sent twice
	}
	if err := c.cancel(ctx, attempt, earlier); err != nil {
		return err
	}
	counted, err := c.prompts.spend(v, attempt, string(person))
	if err != nil {
		return err
	}
	if err := attempt.Prompting(person); err != nil {
		return err
	}
	// A shared counter, unlike one in the note, gives two posts at once two challenges.
	number, err := c.Counter.Count(ctx, "lt id rounds "+attempt.ID, 1, c.Config.Lifetimes.SignIn)
	if err != nil {
		return err
	}
	round := ltidRound{Number: number, Person: person, Until: c.Now().Add(c.settings.Timeout), Prompt: counted}
	task := round.task(attempt)
	task.Seconds = int(c.settings.Timeout.Seconds())
	round.ControlCode, task.Display = Prompt(c.settings, v.Language)
	if round.Session, err = c.client.Login(ctx, task); err != nil && !NotEnrolled(err) {
		return signin.ErrProviderDown.Because(err)
	}
	note, err := json.Marshal(round)
	if err != nil {
		return err
	}
	if err := attempt.Keep(string(note)); err != nil {
		return err
	}
	return v.Redirect(attempt.Path())
}

// poll looks once, and never waits.
func (c ltidConnector) poll(v *web.Visit, attempt provider.Attempt, round ltidRound) (*provider.Proof, error) {
	task := round.task(attempt)
	outcome, err := c.status(v.Context(), round.Session, task.Person)
	if err != nil {
		return nil, signin.ErrProviderDown.Because(err)
	}
	if outcome.Status == Signed {
		proof, err := c.prove(v.Context(), task, outcome)
		if err != nil {
			return nil, err
		}
		return proof, c.prompts.confirmed(v, round.Prompt, string(round.Person))
	}
	// Our clock alone ends the wait. If LT ID's did, the moment would tell who is enrolled.
	unanswered := outcome.Status == Waiting || outcome.Status == TimedOut
	if unanswered && c.Now().Before(round.Until) {
		return nil, c.showWait(v, attempt, round)
	}
	if err := attempt.Keep(""); err != nil {
		return nil, err
	}
	return nil, signin.ErrNotConfirmed
}

// status makes one call even where there is no session, so that neither the time it takes nor
// an outage tells who is enrolled.
func (c ltidConnector) status(ctx context.Context, session Session, of Person) (Outcome, error) {
	if session == 0 {
		return Outcome{Status: Waiting}, c.client.Test(ctx)
	}
	outcome, err := c.client.Status(ctx, session, of)
	if NotEnrolled(err) {
		return Outcome{Status: Waiting}, nil
	}
	return outcome, err
}

// cancel forgets the round first, so that it signs nobody in even if LT ID cannot be told.
func (c ltidConnector) cancel(ctx context.Context, attempt provider.Attempt, round *ltidRound) error {
	if round == nil {
		return nil
	}
	err := attempt.Keep("")
	if err != nil {
		return err
	}
	if round.Session == 0 {
		err = c.client.Test(ctx) // as in status
	} else {
		err = c.client.Cancel(ctx, round.Session)
	}
	if err != nil {
		return signin.ErrProviderDown.Because(err)
	}
	return nil
}
