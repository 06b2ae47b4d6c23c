package demo

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"net/http"
	"strings"
	"time"

	"github.com/vartai-gateway/vartai/infra/sandbox"
	"github.com/vartai-gateway/vartai/shared/client"
)

func request(ctx context.Context, s *Stage) error {
	ula, entry := sandbox.People[1], s.Sandbox.Portal
	portal, err := entry.Client(s.URL, &http.Client{Transport: s.Transport, Timeout: time.Minute})
	if err != nil {
		return err
	}
	s.step("A Lithuanian portal takes a token, and asks for " + fullName(ula) + "'s proof of birth.")
	order := entry.Request(entry.RequirementID, ula.PortalSubject(true))
	started, err := portal.Initiate(ctx, order)
	if err := errors.Join(err, saveJSON(s, "initiate.json", order)); err != nil {
		return err
	}

	s.step("She chooses Estonia. The EU's Common Services name the evidence type and its provider.")
	w := s.open(ctx, started.RedirectURL+"?language=en")
	w.press(ctx, "action", "start")
	w.pressWith(ctx, "action", "next", "country", "Estonia")
	w.pressWith(ctx, "action", "next", "format", "XML")
	w.press(ctx, "action", "ask")

	s.step("Estonia answers with a preview link, and gets the second request at once. She approves the record there.")
	w.await(ctx, "preview")
	w.press(ctx, "action", "preview")
	w.press(ctx, "decision", "allow")

	s.step("Back here she views what came. The portal still sees nothing.")
	w.await(ctx, "results")
	shown, conversation := w.fetch(ctx, w.link("View")+"&original"), w.textOf("exchange-id")
	if status, err := portal.Status(ctx, started.ID); err != nil || w.err != nil ||
		status.State != client.EvidencePending || status.Evidence != nil {
		return errors.Join(err, w.err, fmt.Errorf("before the hand-over the status is %q", status.State))
	}

	s.step("She hands it over. The portal downloads the original, and a PDF made of it.")
	w.press(ctx, "decision", "allow")
	w.await(ctx, "return")
	w.saveExchange(ctx, s, conversation)
	if w.err != nil {
		return w.err
	}
	return collect(ctx, s, portal, started.ID, shown)
}

func collect(ctx context.Context, s *Stage, portal *client.Portal, id, shown string) error {
	status, err := portal.Status(ctx, id)
	if err != nil {
		return err
	}
	if status.State != client.EvidenceSuccess || len(status.Evidence.Originals) != 1 || len(status.Evidence.Transformed) != 1 {
		return fmt.Errorf("the status is %+v", status)
	}
	original, originalErr := portal.Download(ctx, status.Evidence.Originals[0])
	pdf, pdfErr := portal.Download(ctx, status.Evidence.Transformed[0])
	if err := errors.Join(originalErr, pdfErr); err != nil {
		return err
	}
	if string(original) != shown || !strings.HasPrefix(string(pdf), "%PDF-") {
		return errors.New("the portal did not get what she saw, and a PDF")
	}
	s.note(fmt.Sprintf("%d bytes of XML, the same as she saw, and %d of PDF", len(original), len(pdf)))
	return errors.Join(saveJSON(s, "status.json", status), s.save("original.txt", original), s.save("transformed.pdf", pdf))
}

func saveJSON[T client.EvidenceRequest | client.EvidenceStatus](s *Stage, name string, message T) error {
	text, err := json.MarshalIndent(message, "", "  ")
	return errors.Join(err, s.save(name, text))
}
