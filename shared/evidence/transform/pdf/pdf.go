// Package pdf makes PDF/A-3b from HTML, and seals it. It is the only package that imports folio.
//
// folio can drop text with no error, so a page is first rewritten to avoid the known ways, and the
// result is then read back and compared with it.
package pdf

import (
	"bytes"
	"context"
	"crypto"
	"crypto/x509"
	"fmt"
	"time"

	"github.com/carlos7ags/folio/document"
	folio "github.com/carlos7ags/folio/html"
	"github.com/carlos7ags/folio/sign"
)

// AttachmentName is that of the XML inside a PDF.
const AttachmentName = "evidence.xml"

// Source is what a PDF is made of.
type Source struct {
	// HTML is in UTF-8.
	HTML []byte
	// XML, if there is any, is attached.
	XML      []byte
	Language string
	Now      time.Time
}

// Refusal says why a page cannot be printed whole. Only Cause may quote it.
type Refusal struct {
	Reason string
	Cause  error
}

func (r *Refusal) Error() string { return r.Reason }

// Printer makes PDFs.
type Printer struct {
	signer sign.Signer
}

// NewPrinter returns a printer. Without a key it cannot seal.
func NewPrinter(key crypto.Signer, chain []*x509.Certificate) (Printer, error) {
	if key == nil {
		return Printer{}, nil
	}
	signer, err := sign.NewLocalSigner(key, chain)
	return Printer{signer}, err
}

// Print returns a PDF that shows every character of the page's text, or an error.
func (Printer) Print(ctx context.Context, source Source) (file []byte, err error) {
	defer func() {
		if cause := recover(); cause != nil {
			file, err = nil, fmt.Errorf("the PDF library panicked: %v", cause)
		}
	}()
	page, text, err := prepare(source.HTML)
	if err != nil {
		return nil, err
	}
	laid, err := folio.ConvertFullWithContext(ctx, page, &folio.Options{
		BaseFS: fontFiles{}, StrictAssets: true, PageWidth: document.PageSizeA4.Width, PageHeight: document.PageSizeA4.Height,
	})
	if err != nil {
		return nil, err
	}
	if err := embedMargins(laid.PageConfig); err != nil {
		return nil, err
	}
	if file, err = write(ctx, laid, source); err != nil {
		return nil, err
	}
	return file, verify(ctx, file, text, laid.PageConfig)
}

func write(ctx context.Context, laid *folio.ConvertResult, source Source) ([]byte, error) {
	d := document.NewDocument(document.PageSizeA4)
	d.Info = document.Info{
		Title: laid.Metadata.Title, Creator: "Vartai", Language: source.Language, CreationDate: source.Now, ModDate: source.Now,
	}
	if d.Info.Title == "" { // PDF/A needs one
		d.Info.Title = "Document"
	}
	d.SetPdfA(document.PdfAConfig{Level: document.PdfA3B})
	if source.XML != nil {
		d.AttachFile(document.FileAttachment{FileName: AttachmentName, MIMEType: "application/xml", AFRelationship: "Source", Data: source.XML})
	}
	if err := d.AddConvertResult(laid); err != nil {
		return nil, err
	}
	var file bytes.Buffer
	_, err := d.WriteToWithContext(ctx, &file, document.WriteOptions{})
	return file.Bytes(), err
}

// Seal adds a PAdES baseline B signature.
func (p Printer) Seal(file []byte, now time.Time) ([]byte, error) {
	return sign.SignPDF(file, sign.Options{Signer: p.signer, Level: sign.LevelBB, SigningTime: now})
}
