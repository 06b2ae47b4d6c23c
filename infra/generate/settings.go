package main

import (
	"bytes"
	_ "embed"
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"path/filepath"
	"reflect"
	"strings"
	"time"

	"github.com/vartai-gateway/vartai/infra/allconfig"
)

//go:embed settings-intro.md
var settingsIntro string

// settingsPage lists every key of the config file, with its field's comment and default.
func settingsPage() ([]byte, error) {
	page := bytes.NewBufferString(generatedNote + settingsIntro + tableHead)
	var sections bytes.Buffer
	for _, root := range allconfig.Defaults() {
		_, dir, _ := strings.Cut(root.Type().PkgPath(), "/vartai/")
		comments, err := fieldComments(dir)
		if err != nil {
			return nil, err
		}
		if err := topRows(page, &sections, root, comments); err != nil {
			return nil, err
		}
	}
	return append(page.Bytes(), sections.Bytes()...), nil
}

// topRows puts a plain setting in the page's first table, and gives any other a section.
func topRows(page, sections *bytes.Buffer, root reflect.Value, comments map[string]string) error {
	for field, value := range root.Fields() {
		key, comment := field.Tag.Get("yaml"), comments[root.Type().Name()+"."+field.Name]
		inner, suffix := section(value)
		switch {
		case key == "":
		case !inner.IsValid():
			page.WriteString(row(key, value, comment))
		default:
			fmt.Fprintf(sections, "\n## %s\n\n%s%s", key, strings.TrimLeft(comment+"\n\n", "\n"), tableHead)
			if err := rows(sections, key+suffix+".", inner, comments); err != nil {
				return err
			}
		}
	}
	return nil
}

const tableHead = "| Setting | Default | Meaning |\n|---|---|---|\n"

func rows(out *bytes.Buffer, prefix string, settings reflect.Value, comments map[string]string) error {
	for field, value := range settings.Fields() {
		key, comment := field.Tag.Get("yaml"), comments[settings.Type().Name()+"."+field.Name]
		if key == "" {
			continue
		}
		inner, suffix := section(value)
		if comment != "" {
			out.WriteString(row(prefix+key, value, comment))
		} else if !inner.IsValid() {
			return fmt.Errorf("the setting %s%s has no comment", prefix, key)
		}
		if inner.IsValid() {
			if err := rows(out, prefix+key+suffix+".", inner, comments); err != nil {
				return err
			}
		}
	}
	return nil
}

// section returns the struct of settings inside a value, if there is one, and "[]" if it is in a list.
func section(value reflect.Value) (inner reflect.Value, suffix string) {
	switch value.Kind() {
	case reflect.Slice:
		value, suffix = reflect.Zero(value.Type().Elem()), "[]"
	case reflect.Pointer:
		value = reflect.Zero(value.Type().Elem())
	default:
	}
	if value.Kind() != reflect.Struct || !strings.HasSuffix(value.Type().PkgPath(), "/config") ||
		value.NumField() == 0 || value.Type().Field(0).Tag.Get("yaml") == "" {
		return reflect.Value{}, ""
	}
	return value, suffix
}

func row(key string, value reflect.Value, comment string) string {
	byDefault := ""
	if d, ok := reflect.TypeAssert[time.Duration](value); ok && d != 0 {
		byDefault = strings.NewReplacer("h0m0s", "h", "m0s", "m").Replace(d.String())
	} else if !value.IsZero() && value.Kind() != reflect.Struct || value.Kind() == reflect.Bool {
		byDefault = fmt.Sprint(value.Interface())
	}
	return fmt.Sprintf("| `%s` | %s | %s |\n", key, byDefault, comment)
}

// fieldComments returns the comments of a package's struct fields, by Type.Field.
func fieldComments(dir string) (map[string]string, error) {
	files, err := filepath.Glob(filepath.Join(dir, "*.go"))
	if err != nil {
		return nil, err
	}
	comments := map[string]string{}
	for _, name := range files {
		file, err := parser.ParseFile(token.NewFileSet(), name, nil, parser.ParseComments)
		if err != nil {
			return nil, err
		}
		for node := range ast.Preorder(file) {
			spec, ok := node.(*ast.TypeSpec)
			if !ok {
				continue
			}
			if fields, ok := spec.Type.(*ast.StructType); ok {
				for _, field := range fields.Fields.List {
					for _, name := range field.Names {
						comments[spec.Name.Name+"."+name.Name] = strings.Join(strings.Fields(field.Doc.Text()), " ")
					}
				}
			}
		}
	}
	return comments, nil
}
