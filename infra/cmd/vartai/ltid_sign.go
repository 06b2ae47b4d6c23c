package main

import (
	"cmp"
	"context"
	"crypto/x509"
	"crypto/x509/pkix"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/vartai-gateway/vartai/shared/platform/lang"
	"github.com/vartai-gateway/vartai/shared/signin/provider/ltid"
	"github.com/vartai-gateway/vartai/shared/signin/provider/pki"
)

const ltidPollInterval = time.Second

// sign has all the files signed with one confirmation, and writes nothing that it has not verified.
func (t *ltidTool) sign(ctx context.Context) error {
	task, targets, err := t.prepare()
	if err != nil {
		return err
	}
	var code string
	code, task.Display = ltid.Prompt(t.settings, lang.Lithuanian)
	session, err := t.client.Sign(ctx, task)
	if err != nil {
		return err
	}
	fmt.Fprintf(t.out, "Control code %s. Confirm within %v on the device that shows the same.\n", code, t.settings.Timeout)
	outcome, err := t.await(ctx, session)
	if err != nil {
		return err
	}
	verifier := pki.Verifier{Issuers: t.settings.Issuers.Certificates(), HTTP: t.client.HTTP, Now: time.Now}
	if err := errors.Join(outcome.Verify(task), verifier.Verify(ctx, outcome.Certificate), t.checkSigner(outcome.Certificate)); err != nil {
		return err
	}
	var files []newFile
	for i, target := range targets {
		files = append(files, newFile{target + ".sig", outcome.Signatures[i], 0o644},
			newFile{target + ".crt", ltidPEM(outcome.Certificate), 0o644})
	}
	if err := writeNew(t.dir, files); err != nil {
		return err
	}
	fmt.Fprintf(t.out, "Signed by %q.\n", outcome.Certificate.Subject.CommonName)
	for _, file := range files {
		fmt.Fprintln(t.out, "wrote", file.path)
	}
	return nil
}

// prepare finds what would go wrong before the person is asked. A target is an output's path, less its ending.
func (t *ltidTool) prepare() (task ltid.Task, targets []string, err error) {
	if len(t.files) == 0 {
		return task, nil, errors.New("name at least one file to sign")
	}
	task = ltid.Task{Person: t.person, Hash: ltid.HashType(t.hash), Seconds: int(t.settings.Timeout.Seconds())}
	for _, file := range t.files {
		target := filepath.Join(t.dir, filepath.Base(file))
		if slices.Contains(targets, target) {
			return task, nil, fmt.Errorf("two files are called %s, and so would their signatures be", filepath.Base(file))
		}
		for _, ending := range []string{".sig", ".crt"} {
			if _, err := os.Lstat(target + ending); err == nil {
				return task, nil, fmt.Errorf("%s exists and was left as it is: choose another --out", target+ending)
			}
		}
		document, err := os.ReadFile(file) //nolint:gosec // the operator names the file
		if err != nil {
			return task, nil, err
		}
		data, err := task.Hash.Data(document)
		if err != nil {
			return task, nil, err
		}
		task.Data, targets = append(task.Data, data), append(targets, target)
	}
	return task, targets, os.MkdirAll(t.dir, 0o700)
}

// await takes the request off the device if it stops waiting for any reason of its own.
func (t *ltidTool) await(ctx context.Context, session ltid.Session) (ltid.Outcome, error) {
	waiting, stop := context.WithTimeoutCause(ctx, t.settings.Timeout+ltidCallTimeout, errors.New("the session outlived its time-out"))
	defer stop()
	for {
		outcome, err := t.client.Status(waiting, session, t.person)
		switch {
		case err != nil:
			err = fmt.Errorf("nothing was signed: %w", cmp.Or(context.Cause(waiting), err))
			return outcome, errors.Join(err, t.client.Cancel(context.WithoutCancel(ctx), session))
		case outcome.Status == ltid.Signed:
			return outcome, nil
		case outcome.Status != ltid.Waiting:
			return outcome, fmt.Errorf("nothing was signed: the session ended with the status %s", outcome.Status)
		}
		select {
		case <-waiting.Done(): // the next call fails at once
		case <-time.After(ltidPollInterval):
		}
	}
}

// checkSigner looks for a company's code in organizationIdentifier (ETSI EN 319 412-3) or in serialNumber.
func (t *ltidTool) checkSigner(certificate *x509.Certificate) error {
	if company := t.person.CompanyCode; company != "" {
		if !slices.ContainsFunc(certificate.Subject.Names, func(part pkix.AttributeTypeAndValue) bool {
			text, _ := part.Value.(string)
			return slices.Contains([]string{"2.5.4.97", "2.5.4.5"}, part.Type.String()) && strings.TrimPrefix(text, "NTRLT-") == company
		}) {
			return errors.New("the certificate is not that company's")
		}
		return nil
	}
	holder, err := pki.HolderOf(certificate)
	if err != nil {
		return err
	}
	// The service's test people have codes such as 10000000001, which are not valid personal codes.
	if strings.TrimPrefix(holder.SerialNumber, "PNOLT-") != t.person.PersonCode {
		return errors.New("the certificate is not that person's")
	}
	return nil
}
