package callbox

import (
	"bytes"
	"crypto/hmac"
	"crypto/rand"
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"errors"
	"fmt"
	"net/http"

	"github.com/coder/websocket"
)

// maxMessage is the limit of a request; a longer one ends the connection.
const maxMessage = 32 << 10

// heading is what every request and reply has.
type heading struct {
	Message string          `json:"message"`
	ID      json.RawMessage `json:"message_id,omitempty"`
}

type reply struct {
	heading
	Error string `json:"error,omitempty"`

	Type      string `json:"type,omitempty"`
	Name      string `json:"name,omitempty"`
	Version   string `json:"version,omitempty"`
	Challenge string `json:"challenge,omitempty"`
	Ready     bool   `json:"ready,omitempty"`

	Cells  map[int]cell `json:"cells,omitempty"`
	UEs    []ue         `json:"ue_list,omitzero"`
	Bearer int          `json:"erab_id,omitempty"`
}

// ue is an entry of ue_get. Each server fills its own part.
type ue struct {
	*connectedUE
	*registeredUE
}

// request is a message whose parameters have not been read yet.
type request struct {
	heading
	data []byte
}

// parameters reads a request into the fields that its message may have, which embed heading.
func parameters[T any](in request) (fields T, err error) {
	decoder := json.NewDecoder(bytes.NewReader(in.data))
	decoder.DisallowUnknownFields()
	err = decoder.Decode(&fields)
	return fields, err
}

func unknown(in request) error { return fmt.Errorf("unknown message: %s", in.Message) }

// server is the remote API of the eNB or of the MME.
type server struct {
	box    *Instrument
	kind   string
	answer func(request, *reply) error
}

// name is com_name. It differs from the type, so that a client cannot take one for the other.
func (s server) name() string { return "virtual " + s.kind }

// connection is the state of one client.
type connection struct {
	server
	challenge string // empty once the client may send requests
}

func (s server) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	if r.Header.Get("Origin") == "" {
		http.Error(w, "no Origin", http.StatusBadRequest)
		return
	}
	conn, err := websocket.Accept(w, r, &websocket.AcceptOptions{InsecureSkipVerify: true}) // any Origin will do
	if err != nil {
		return
	}
	defer func() { _ = conn.CloseNow() }()
	conn.SetReadLimit(maxMessage)
	c := &connection{server: s}
	for out := c.greet(conn); ; {
		data, _ := json.Marshal(out)
		if conn.Write(r.Context(), websocket.MessageText, data) != nil {
			return
		}
		if _, data, err = conn.Read(r.Context()); err != nil {
			return
		}
		out = c.respond(data)
	}
}

func (c *connection) greet(conn *websocket.Conn) reply {
	c.box.mu.Lock()
	defer c.box.mu.Unlock()
	c.box.conns[conn] = true
	if c.box.password == "" {
		return reply{heading: heading{Message: "ready"}, Type: c.kind, Name: c.name(), Version: "virtual"}
	}
	out := reply{heading: heading{Message: "authenticate"}}
	c.newChallenge(&out)
	return out
}

func (c *connection) newChallenge(out *reply) {
	c.challenge = rand.Text()
	out.Type, out.Name, out.Challenge = c.kind, c.name(), c.challenge
}

func (c *connection) respond(data []byte) reply {
	c.box.mu.Lock()
	defer c.box.mu.Unlock()
	in := request{data: data}
	err := json.Unmarshal(data, &in.heading)
	out := reply{heading: in.heading}
	switch {
	case err != nil:
	case c.challenge == "":
		err = c.answer(in, &out)
	case in.Message == "authenticate":
		err = c.authenticate(in, &out)
	default:
		err = errors.New("Authentication not done") //nolint:staticcheck // the manual's words
	}
	if err != nil {
		out.Error = err.Error()
	}
	return out
}

func (c *connection) authenticate(in request, out *reply) error {
	p, err := parameters[struct {
		heading
		Result string `json:"res"`
	}](in)
	mac := hmac.New(sha256.New, fmt.Appendf(nil, "%s:%s:%s", c.kind, c.box.password, c.name()))
	mac.Write([]byte(c.challenge))
	if err != nil || p.Result != hex.EncodeToString(mac.Sum(nil)) {
		c.newChallenge(out)
		return errors.New("authentication failed")
	}
	c.challenge, out.Ready = "", true
	return nil
}
