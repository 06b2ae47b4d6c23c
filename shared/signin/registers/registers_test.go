package registers_test

import (
	"io"
	"net/http"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/vartai-gateway/vartai/shared/signin"
	"github.com/vartai-gateway/vartai/shared/signin/registers"
)

type answer string

func (a answer) RoundTrip(*http.Request) (*http.Response, error) {
	return &http.Response{StatusCode: http.StatusOK, Body: io.NopCloser(strings.NewReader(string(a)))}, nil
}

func answering(body string) registers.Client {
	return registers.Client{URL: "http://registers.test", HTTP: &http.Client{Transport: answer(body)}}
}

func TestAnswersOutsideTheContractCountAsDown(t *testing.T) {
	for _, body := range []string{``, `null`, `{}`, `[{}]`, `[{"code": 300000001, "name": "A"}]`, `[{"code": "3", "name": "A"}]`, `[{"code": "300000001", "name": "A\n"}]`} {
		_, err := answering(body).Companies(t.Context(), "38507149914")
		require.ErrorIs(t, err, signin.ErrRegisterDown, body)
	}
	for _, body := range []string{`{"eidas_code": "someone else", "iltu_code": "9"}`, `{"personal_code": "38507149914"}`, `{"eidas_code": "E", "personal_code": "1"}`} {
		_, err := answering(body).Links(t.Context(), registers.Question{Codes: registers.Codes{EIDASCode: "E"}})
		require.ErrorIs(t, err, signin.ErrRegisterDown, body)
		require.NotContains(t, err.Error(), "38507149914")
	}
}

func TestAPersonIsWholeOrUnknown(t *testing.T) {
	for _, body := range []string{`{"first_name": "A", "last_name": "B"}`, `{"birthday": "1985-07-14"}`, `[]`} {
		_, err := answering(body).Person(t.Context(), "38507149914")
		require.ErrorIs(t, err, signin.ErrRegisterDown, body)
	}
	nobody, err := answering(`[]`).Person(t.Context(), "not a code, so not asked about")
	require.NoError(t, err)
	require.Zero(t, nobody)
}

func TestAPersonMayLackANameOrABirthday(t *testing.T) {
	person, err := answering(`{"last_name": "B"}`).Person(t.Context(), "90000000129")
	require.NoError(t, err)
	require.Equal(t, registers.Person{LastName: "B"}, person)
	children, err := answering(`[{"personal_code": "60311059936", "first_name": "A"}]`).Children(t.Context(), "90000000129")
	require.NoError(t, err)
	require.Equal(t, []registers.Child{{PersonalCode: "60311059936", FirstName: "A"}}, children)
}

func FuzzChildren(f *testing.F) {
	f.Add(`[{"personal_code": "38507149914", "first_name": "A", "last_name": "B"}]`)
	f.Fuzz(func(t *testing.T, body string) {
		children, _ := answering(body).Children(t.Context(), "38507149914")
		for _, child := range children {
			_, err := signin.ParsePersonalCode(child.PersonalCode)
			require.NoError(t, err)
		}
	})
}
