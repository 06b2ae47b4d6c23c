package main

import (
	"bytes"
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"path/filepath"
	"strconv"
)

const errorsIntro = `# Errors

Every failure has a stable code. A page shows it with the request id, which finds the request in the log. A SOAP fault
starts its ` + "`faultstring`" + ` with it; [Sign people in](../sign-in.md#faults) describes the rest.
`

// errorsPage lists the kinds of fault, in the groups in which they are declared.
func errorsPage() ([]byte, error) {
	modules, err := filepath.Glob("shared/*/errors.go")
	if err != nil {
		return nil, err
	}
	page := bytes.NewBufferString(generatedNote + errorsIntro)
	for _, name := range append([]string{"shared/platform/fault/kinds.go"}, modules...) {
		file, err := parser.ParseFile(token.NewFileSet(), name, nil, parser.ParseComments)
		if err != nil {
			return nil, err
		}
		listKinds(page, file)
	}
	return page.Bytes(), nil
}

func listKinds(page *bytes.Buffer, file *ast.File) {
	for node := range ast.Preorder(file) {
		switch n := node.(type) {
		case *ast.GenDecl:
			if n.Tok == token.VAR {
				fmt.Fprintf(page, "\n## %s\n\n| Code | Message |\n|---|---|\n", bytes.TrimRight([]byte(n.Doc.Text()), ".\n"))
			}
		case *ast.CallExpr:
			fmt.Fprintf(page, "| `%s` | %s |\n", literal(n.Args[0]), literal(n.Args[3]))
		}
	}
}

// literal returns the text of a string, or of several with + between them.
func literal(e ast.Expr) (text string) {
	switch e := e.(type) {
	case *ast.BasicLit:
		text, _ = strconv.Unquote(e.Value)
	case *ast.BinaryExpr:
		text = literal(e.X) + literal(e.Y)
	}
	return text
}
