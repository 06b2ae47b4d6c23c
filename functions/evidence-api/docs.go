package evidenceapi

import (
	_ "embed"
	"net/http"
	"path"
	"slices"
	"strings"
	"sync"

	"go.yaml.in/yaml/v3"

	"github.com/vartai-gateway/vartai/shared/evidence/portalapi"
	"github.com/vartai-gateway/vartai/shared/platform/web"
)

//go:embed docs.html
var docsHTML string

var docsPage = web.NewPage[openAPI](docsHTML)

var readOpenAPI = sync.OnceValues(func() (document openAPI, err error) {
	err = yaml.Unmarshal(portalapi.OpenAPI, &document)
	return document, err
})

func showDocs(v *web.Visit) error {
	document, err := readOpenAPI()
	if err != nil {
		return err
	}
	return docsPage.Show(v, document)
}

func serveOpenAPI(v *web.Visit) error {
	v.Writer.Header().Set("Content-Type", "application/yaml")
	web.Send(v.Writer, http.StatusOK, portalapi.OpenAPI)
	return nil
}

// openAPI is as much of the document as the page shows.
type openAPI struct {
	Info       struct{ Description string }
	Paths      inOrder[inOrder[operation]]
	Components struct{ Schemas inOrder[schema] }
}

type operation struct {
	ID                   string `yaml:"operationId"`
	Summary, Description string
	// Security is set only on an operation that needs no token.
	Security   *[]struct{}
	Parameters []struct{ Name, In, Description string }
	Body       *message `yaml:"requestBody"`
	Responses  inOrder[message]
}

type message struct {
	Description string
	Content     map[string]struct{ Schema *schema }
}

func (m message) JSON() *schema { return m.Content["application/json"].Schema }

type schema struct {
	Ref                       string `yaml:"$ref"`
	Type, Format, Description string
	Enum, Required            []string
	Items                     *schema
	Properties                inOrder[schema]
}

func (s schema) RefName() string { return path.Base(s.Ref) }

func (s schema) Requires(property string) bool { return slices.Contains(s.Required, property) }

// inOrder is a mapping that keeps its author's order.
type inOrder[T any] []member[T]

type member[T any] struct {
	Name  string
	Value T
}

func (m member[T]) InCapitals() string { return strings.ToUpper(m.Name) }

func (o *inOrder[T]) UnmarshalYAML(node *yaml.Node) error {
	for pair := range slices.Chunk(node.Content, 2) {
		m := member[T]{Name: pair[0].Value}
		if err := pair[1].Decode(&m.Value); err != nil {
			return err
		}
		*o = append(*o, m)
	}
	return nil
}
