package viz

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"reflect"
	"strings"
	"time"

	"github.com/lsalab/lsalab/internal/notebook"
	"github.com/lsalab/lsalab/internal/provenance"
	"github.com/lsalab/lsalab/viz/internal/web"
)

// Interact shows the controls that draw reads, and the figure that it returns, and
// calls it again whenever one of them moves. A newer value cancels the context of
// the call in progress, whose figure is then dropped. Calls never overlap.
//
// It returns when the user presses Done, after a whole call with the last values, or when
// ctx ends. If the page is reloaded or closed, it returns an error. Without JupyterLab, as
// in a headless run or VS Code, it draws once and returns. An error of draw is shown in
// place of the figure, and is returned if the last call gave it.
//
// The controls begin with the values in file if that exists. It is written after every
// stroke, and by the Save button. With an empty name nothing is saved.
func Interact(ctx context.Context, file string, draw func(context.Context, *Controls) (*Figure, error)) error {
	if ctx == nil || draw == nil {
		return errors.New("viz: Interact needs a context and a function, but one of them is nil")
	}
	s := newSession(file, draw)
	if notebook.Interactive() {
		s.listen = notebook.Listen
		if provenance.FromJupyterLab() {
			s.patience = silenceLimit
		}
	}
	if err := s.run(ctx); err != nil {
		return fmt.Errorf("viz: Interact: %w", err)
	}
	return nil
}

// session is one call of Interact.
type session struct {
	file string
	draw func(context.Context, *Controls) (*Figure, error)

	address  string
	listen   func(address string) <-chan string // nil if there is no browser
	patience time.Duration                      // for the browser's first message
	page     string                             // the one that sent it

	formID, statusID, figureID string
	form                       []web.Control // as on the page
	easel                      easel
	paintings                  map[string]web.Painting // of every picture, as in the file
	shown                      drawing
	news                       string // on the file
}

// drawing is the outcome of one call of draw.
type drawing struct {
	*Controls
	figure    *Figure
	picture   notebook.Output
	err       error
	cancelled bool
}

func newSession(file string, draw func(context.Context, *Controls) (*Figure, error)) *session {
	return &session{
		file: file, draw: draw, address: "/lsalab/" + notebook.NewID(), patience: answerLimit,
		easel: easel{}, paintings: map[string]web.Painting{},
		formID: notebook.NewID(), statusID: notebook.NewID(), figureID: notebook.NewID(),
	}
}

func (s *session) run(ctx context.Context) error {
	saved, found, err := loadControls(s.file)
	if err != nil {
		return err
	}
	maps.Copy(s.paintings, saved.Paintings)
	first := s.drawWith(ctx, saved, s.listen == nil)
	if first.Controls.err != nil && found {
		return fmt.Errorf("with the values of %s: %w", s.file, first.err)
	} else if first.Controls.err != nil {
		return first.err
	}
	if found {
		s.news = "Read from " + s.file + "."
		if names := first.unread(); len(names) > 0 {
			s.news += fmt.Sprintf(" No control reads its %q.", names)
		}
	}
	if s.shown = first; s.listen == nil || first.cancelled {
		if first.err != nil {
			return first.err
		}
		s.news = strings.TrimSpace(s.news + " " + needsJupyterLab)
		return Show(plainText(s.status(ctx)), first.figure)
	}
	if err := s.present(ctx, first); err != nil {
		return err
	}
	err = s.serve(ctx)
	// A saved notebook would keep controls that do nothing.
	closed := notebook.Show(notebook.Output{ID: s.formID, Text: "The controls are closed. Run the cell again to move them."})
	return cmp.Or(err, closed, s.say(s.status(ctx)))
}

type plainText string

func (t plainText) String() string { return string(t) }

func (s *session) drawWith(ctx context.Context, values web.Values, final bool) drawing {
	d := drawing{Controls: newControls(values, s.easel, final)}
	d.figure, d.err = s.draw(ctx, d.Controls)
	if d.cancelled = ctx.Err() != nil; d.Controls.err != nil {
		d.err = d.Controls.err
	}
	if d.err == nil && !d.cancelled && s.listen != nil {
		d.picture, d.err = d.figure.inline(2)
	}
	return d
}

const (
	// answerLimit is the wait for a browser that may not be JupyterLab.
	answerLimit = 4 * time.Second
	// silenceLimit allows for a hidden tab, whose timers fire once a minute.
	silenceLimit = 100 * time.Second
)

// serve redraws until the user is done, and returns the error of the last drawing.
func (s *session) serve(ctx context.Context) error {
	var (
		messages = s.listen(s.address)
		silence  = time.NewTimer(s.patience)
		latest   = web.Message{Values: s.shown.used}
		stale    bool         // whether draw must be called with those values
		running  chan drawing // nil if none is
		cancel   = func() {}
		done     bool
	)
	defer func() {
		if cancel(); running != nil {
			<-running
		}
	}()
	finish := func() {
		if done = true; s.shown.previewed {
			stale = true
			cancel()
		}
	}
	for {
		if running == nil && stale {
			stale = false
			running, cancel = s.start(ctx, latest.Values, done)
			activity := "Solving… "
			if done {
				activity = "Solving for the last time… "
			}
			if err := s.say(activity + s.status(ctx)); err != nil {
				return err
			}
		}
		if running == nil && done {
			return s.shown.err
		}
		select {
		case <-ctx.Done():
			return nil
		case <-silence.C:
			if s.page == "" {
				s.news = needsJupyterLab
				finish()
			} else if !done {
				return s.abandoned()
			}
		case text := <-messages:
			var message web.Message
			if err := json.Unmarshal([]byte(text), &message); err != nil {
				return fmt.Errorf("a message from the controls: %w", err)
			}
			// Another page has the form from the notebook's file, with older values.
			if s.page = cmp.Or(s.page, message.Page); message.Page != s.page || done {
				continue
			}
			silence.Reset(silenceLimit)
			if message.Sequence > latest.Sequence {
				if !sameValues(message.Values, latest.Values) {
					s.news, stale = "", true
					cancel()
				}
				latest = message
			}
			if err := s.answer(ctx, message, latest.Values); err != nil {
				return err
			}
			if message.Action == "done" {
				finish()
			}
		case d := <-running:
			if running = nil; d.cancelled {
				continue
			}
			if err := s.present(ctx, d); err != nil {
				return err
			}
			if done && d.previewed {
				finish()
			}
		}
	}
}

const needsJupyterLab = "The controls need JupyterLab, so this is drawn once."

// answer saves the values if it is asked to, or if strokes depend on it.
func (s *session) answer(ctx context.Context, message web.Message, values web.Values) error {
	painted, hasStrokes := false, false
	for key, painting := range values.Paintings {
		painted = painted || len(painting.Strokes)+len(s.paintings[key].Strokes) > 0 && !reflect.DeepEqual(painting, s.paintings[key])
		hasStrokes, s.paintings[key] = hasStrokes || len(painting.Strokes) > 0, painting
	}
	saving := s.file != "" && (painted || message.Action == "save" || hasStrokes && message.Action != "")
	if saving {
		s.news = "Saved to " + s.file + "."
		if err := s.save(values); err != nil {
			s.news = "Not saved: " + err.Error()
		}
	}
	switch {
	case message.Action == "leave":
		return s.abandoned()
	case saving || message.Waiting:
		return s.say(s.status(ctx))
	}
	return nil
}

// save keeps the file's strokes for other pictures, which another notebook may be painting.
func (s *session) save(values web.Values) error {
	stored, _, _ := loadControls(s.file) // One that was damaged since the start is best replaced.
	for key, painting := range stored.Paintings {
		if _, shown := values.Paintings[key]; !shown && strings.Contains(key, "#") {
			s.paintings[key] = painting
		}
	}
	values.Paintings = s.paintings
	return saveControls(s.file, values)
}

func (s *session) abandoned() error {
	return errors.New(strings.TrimSpace("the page was reloaded or closed before Done. " + s.news))
}

func (s *session) start(ctx context.Context, values web.Values, final bool) (chan drawing, func()) {
	ctx, cancel := context.WithCancel(ctx)
	outcome := make(chan drawing, 1)
	values.Paintings = maps.Clone(s.paintings)
	go func() {
		defer cancel()
		outcome <- s.drawWith(ctx, values, final)
	}()
	return outcome, cancel
}

func sameValues(a, b web.Values) bool {
	// As JSON, a nil map equals an empty one.
	first, _ := json.Marshal(a)
	second, _ := json.Marshal(b)
	return string(first) == string(second)
}

// present puts a drawing on the page, and its controls if they are other than before.
func (s *session) present(ctx context.Context, d drawing) error {
	s.shown = d
	for _, name := range d.adopted {
		delete(s.paintings, name)
	}
	for key, painting := range d.used.Paintings {
		if _, known := s.paintings[key]; !known {
			s.paintings[key] = painting
		}
	}
	// A call that failed may have stopped before it read all its controls.
	if s.form == nil || d.err == nil && !reflect.DeepEqual(s.form, d.controls) {
		s.form = append([]web.Control{}, d.controls...)
		var form strings.Builder
		if err := (web.Form{Kernel: notebook.Kernel(), FormID: s.formID, Address: s.address, File: s.file, Controls: s.form, Values: d.used}).HTML(&form); err != nil {
			return err
		}
		// The first status takes its place here, above the figure.
		if err := cmp.Or(notebook.Show(notebook.Output{ID: s.formID, HTML: form.String()}), s.say("Drawing…")); err != nil {
			return err
		}
	}
	if d.err != nil {
		d.picture = notebook.Output{Text: "No figure: " + d.err.Error()}
	}
	d.picture.ID = s.figureID
	return cmp.Or(notebook.Show(d.picture), s.say(s.status(ctx)))
}

// status names the values that the figure on the page belongs to.
func (s *session) status(ctx context.Context) string {
	text := strings.TrimSpace("Drawn with " + s.shown.describe() + " " + s.news)
	switch {
	case s.shown.cancelled:
		return "Interrupted before it was finished. " + text
	case ctx.Err() != nil:
		return "Interrupted. " + text
	}
	return text
}

func (s *session) say(text string) error {
	return notebook.Show(notebook.Output{ID: s.statusID, Text: text, Tag: s.address + s.page})
}
