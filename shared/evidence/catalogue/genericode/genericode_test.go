package genericode

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/vartai-gateway/vartai/shared/platform/lang"
)

const colours = `<gc:CodeList xmlns:gc="` + namespace + `">
<Identification><ShortName>Colours</ShortName><LocationUri> https://lists.example/colours </LocationUri></Identification>
<ColumnSet>
  <Column Id="fr"><Data Lang="fr"/></Column><Column Id="code"/><Column Id="Name"><Data Lang="eng"/></Column><Column Id="lt"><Data Lang="Lithuania-LT"/></Column>
  <Key><ColumnRef Ref="code"/></Key>
</ColumnSet>
<SimpleCodeList>
  <Row><Value><SimpleValue>vert</SimpleValue></Value><Value><SimpleValue>G </SimpleValue></Value><Value><SimpleValue>Light
    green</SimpleValue></Value><Value><SimpleValue>Žalsva</SimpleValue></Value></Row>
  <Row><Value ColumnRef="code"><SimpleValue>R</SimpleValue></Value><Value ColumnRef="name"><SimpleValue>Red</SimpleValue></Value></Row>
  <Row><Value ColumnRef="code"><SimpleValue>R</SimpleValue></Value></Row>
  <Row><Value ColumnRef="code"><SimpleValue>B</SimpleValue></Value><Value ColumnRef="fr"><SimpleValue>bleu</SimpleValue></Value></Row>
  <Row><Value ColumnRef="code"><SimpleValue>X</SimpleValue></Value></Row>
</SimpleCodeList></gc:CodeList>`

func TestRead(t *testing.T) {
	for _, saved := range []string{colours, "\uFEFF" + strings.ReplaceAll(colours, "\n", "\r\n")} {
		list, err := Read([]byte(saved))
		require.NoError(t, err)
		require.Equal(t, List{"Colours", "https://lists.example/colours", nil, map[string]lang.Text{
			"G": {LT: "Žalsva", EN: "Light green"}, "R": {LT: "Red", EN: "Red"}, "B": {LT: "bleu", EN: "bleu"}, "X": {LT: "X", EN: "X"},
		}}, list)
	}
}

func TestFaults(t *testing.T) {
	for fault, change := range map[string][2]string{
		"expected CodeList": {namespace, "urn:other"},
		"needs a ColumnSet": {"ColumnSet", "Columns"},
		"names no column":   {`<ColumnRef Ref="code"`, `<ColumnRef Ref="id"`},
		"is in no column":   {`ColumnRef="fr"`, `ColumnRef="de"`},
		"has no code":       {">X<", "><"},
	} {
		_, err := Read([]byte(strings.ReplaceAll(colours, change[0], change[1])))
		require.ErrorContains(t, err, fault)
	}
}

func FuzzRead(f *testing.F) {
	f.Add([]byte(colours))
	f.Fuzz(func(t *testing.T, raw []byte) {
		list, _ := Read(raw)
		for code, name := range list.Values {
			require.NotContains(t, []string{code, name.LT, name.EN}, "")
		}
	})
}
