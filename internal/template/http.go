package template

import (
	"errors"
	"fmt"
	"net/url"
	"strings"

	"github.com/beevik/etree"

	"mcxbench/internal/wire/xmldoc"
)

// maxForm is the limit of a form, in bytes.
const maxForm = 64 << 10

// httpField selects something that an HTTP request always has once, if only empty.
func httpField(field string, get func(*HTTPRequest) string, set func(*HTTPRequest, string)) Selector {
	return Selector{
		Field: field,
		Get:   func(s *Subject) ([]string, error) { return []string{get(s.HTTP)}, nil },
		Set: func(s *Subject, values []string) error {
			set(s.HTTP, strings.Join(values, ""))
			return nil
		},
	}
}

// The parts of an HTTP request.
var (
	HTTPMethod = httpField("method",
		func(r *HTTPRequest) string { return r.Method },
		func(r *HTTPRequest, method string) { r.Method = method })
	// HTTPHost is without its port.
	HTTPHost = httpField("uri host",
		func(r *HTTPRequest) string { return r.URL.Hostname() },
		func(r *HTTPRequest, host string) { r.URL.Host = host }).AnyCase()
	// HTTPPath has its escapes undone.
	HTTPPath = httpField("uri",
		func(r *HTTPRequest) string { return r.URL.Path },
		func(r *HTTPRequest, path string) { r.URL.Path, r.URL.RawPath = path, "" })
	// HTTPQuery and HTTPBody may hold a password. They are for a Body row, or for FormField.
	HTTPQuery = httpField("query",
		func(r *HTTPRequest) string { return r.URL.RawQuery },
		func(r *HTTPRequest, query string) { r.URL.RawQuery = query }).Hidden()
	HTTPBody = httpField("body",
		func(r *HTTPRequest) string { return string(r.Body) },
		func(r *HTTPRequest, body string) { r.Body = []byte(body) }).Hidden()
)

// HTTPHeader selects each line of a header. Letter case does not count.
func HTTPHeader(name string) Selector {
	return Selector{
		Field: name, Same: strings.EqualFold,
		Get: func(s *Subject) ([]string, error) { return s.HTTP.Header.Values(name), nil },
		Set: func(s *Subject, values []string) error {
			s.HTTP.Header.Del(name)
			for _, v := range values {
				s.HTTP.Header.Add(name, v)
			}
			return nil
		},
	}
}

// SplitAt makes each item of a list a value of its own, without the spaces around it.
func (s Selector) SplitAt(separator string) Selector {
	whole := s
	s.Get = func(subject *Subject) (items []string, _ error) {
		values, err := whole.Get(subject)
		for item := range strings.SplitSeq(strings.Join(values, separator), separator) {
			item = strings.TrimSpace(item)
			if item != "" {
				items = append(items, item)
			}
		}
		return items, err
	}
	s.Set = func(subject *Subject, items []string) error {
		if len(items) == 0 {
			return whole.Set(subject, nil)
		}
		return whole.Set(subject, []string{strings.Join(items, separator)})
	}
	return s
}

// The two halves of an HTTP Authorization header (RFC 6750 2.1).
var (
	HTTPScheme = HTTPHeader("Authorization").Narrow("Authorization scheme", Piece{
		Get: func(value string) (string, bool) {
			scheme, _, found := strings.Cut(value, " ")
			return scheme, found // a single word may be a secret
		},
		Set: func(value string, scheme *string) string {
			_, token, _ := strings.Cut(value, " ")
			if scheme == nil {
				return token
			}
			return *scheme + " " + token
		},
	}).AnyCase()
	HTTPToken = HTTPHeader("Authorization").Hidden().Narrow("Authorization token", Piece{
		Get: func(value string) (string, bool) {
			_, token, found := strings.Cut(value, " ")
			return strings.TrimSpace(token), found
		},
		Set: func(value string, token *string) string {
			scheme, _, _ := strings.Cut(value, " ")
			if token == nil {
				return scheme
			}
			return scheme + " " + *token
		},
	})
)

// FormField narrows a text of type application/x-www-form-urlencoded to each value of one field.
// A pair that cannot be read counts as absent. The field is not secret, even if the whole form is.
func (s Selector) FormField(name string) Selector {
	read := func(subject *Subject) (url.Values, error) {
		texts, err := s.Get(subject)
		text := strings.TrimSpace(strings.Join(texts, "&"))
		if len(text) > maxForm {
			return nil, fmt.Errorf("a form over the limit of %d bytes", maxForm)
		}
		form, _ := url.ParseQuery(text)
		return form, err
	}
	return Selector{
		Field: name,
		Get: func(subject *Subject) ([]string, error) {
			form, err := read(subject)
			return form[name], err
		},
		Set: func(subject *Subject, values []string) error {
			form, err := read(subject)
			if err != nil {
				return err
			}
			form[name] = values
			return s.Set(subject, []string{form.Encode()})
		},
	}
}

// FormField selects a field of the form that has led to the table.
func FormField(name string) Selector {
	form := Selector{
		Get: func(s *Subject) ([]string, error) { return []string{s.Body()}, nil },
		Set: func(s *Subject, values []string) error {
			s.SetBody(strings.Join(values, ""))
			return nil
		},
	}
	return form.FormField(name)
}

// SignatureBeside selects the SignatureValue that stands beside a child of the root. A signature that does not
// verify with the subject's Integrity key cannot be read. A message that is being edited has no key, and is not verified.
func SignatureBeside(child string) Selector {
	value := Element("Signature/SignatureValue")
	get := value.Get
	value.Get = func(s *Subject) ([]string, error) {
		root, err := wireRoot(s)
		if err != nil {
			return nil, err
		}
		err = verifyChild(s, root, child)
		if err != nil {
			return nil, err
		}
		return get(s)
	}
	return value
}

func verifyChild(s *Subject, root *etree.Element, child string) error {
	signed := xmldoc.Child(root, child)
	switch {
	case s.Integrity == nil:
		return nil
	case signed == nil:
		return errors.New("a signature with no " + child + " beside it")
	}
	return s.Integrity.VerifyElement(signed)
}
