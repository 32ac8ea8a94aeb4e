// Package amarisoft speaks the remote API of Amarisoft's eNB and MME: JSON over WebSocket.
// Time-outs here run on the wall clock, on a virtual bench too.
package amarisoft

import (
	"cmp"
	"context"
	"crypto/hmac"
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"errors"
	"fmt"
	"net/http"
	"net/url"
	"strconv"
	"strings"
	"time"

	"github.com/coder/websocket"

	"mcxbench/instruments"
)

// MaxMessage is the limit of one message from a server.
const MaxMessage = 4 << 20

// maxTraced is how much of a message goes into the record. The reply to config_get has many kilobytes.
const maxTraced = 1024

// The kinds of server, as they name themselves.
const (
	ENB = "ENB"
	MME = "MME"
)

// ErrRefused means that the server answered a request with an error.
var ErrRefused = errors.New("the server refuses")

var errDropped = errors.New("the connection broke")

// Server is an eNB or an MME to connect to.
type Server struct {
	Address, Kind string
	// Password is that of the server's com_auth, if it has one.
	Password string
}

// Client is a connection to one server, made again when it breaks. It serves one goroutine at a time.
type Client struct {
	server  Server
	options instruments.Options
	conn    *websocket.Conn
	version string
	sent    int
	// proof is the answer to the last challenge. It stays out of the record, where it would let passwords be tried.
	proof string
}

// CheckAddress refuses an address that Dial could not use.
func CheckAddress(address string) error {
	u, err := url.Parse(address)
	if err != nil || u.Scheme != "ws" || u.Hostname() == "" || u.Port() == "" || u.User != nil {
		return errors.New("want an address with its port and no password, such as ws://192.0.2.10:9001")
	}
	return nil
}

// Dial connects to a server, waits for its greeting, and gives the password if the server asks for it.
func Dial(ctx context.Context, server Server, options instruments.Options) (*Client, error) {
	options.Timeout = cmp.Or(options.Timeout, 10*time.Second)
	c := &Client{server: server, options: options}
	if err := c.within(ctx, c.connect); err != nil {
		return nil, fmt.Errorf("%s: %w", server.Address, err)
	}
	return c, nil
}

// Identity is the maker, the kind of server and its release.
func (c *Client) Identity() string {
	return strings.TrimSuffix("Amarisoft,"+c.server.Kind+","+c.version, ",")
}

// Close ends the connection.
func (c *Client) Close() {
	if c.conn != nil {
		_ = c.conn.CloseNow()
		c.conn = nil
	}
}

// direct reaches the instrument itself, never a proxy or a host that it names.
var direct = &http.Client{
	Transport:     &http.Transport{DisableKeepAlives: true},
	CheckRedirect: func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse },
}

func (c *Client) connect(ctx context.Context) (err error) {
	// The server refuses a handshake that has no Origin.
	options := &websocket.DialOptions{HTTPClient: direct, HTTPHeader: http.Header{"Origin": {"mcxbench"}}}
	if c.conn, _, err = websocket.Dial(ctx, c.server.Address, options); err != nil { //nolint:bodyclose // the library owns the body
		return fmt.Errorf("cannot connect: %w; check that the %s runs, and its com_addr", err, c.server.Kind)
	}
	c.conn.SetReadLimit(MaxMessage)
	data, err := c.read(ctx, time.Now())
	if err != nil {
		return err
	}
	var greeting heading
	err = json.Unmarshal(data, &greeting)
	switch {
	case err != nil || greeting.Message != "ready" && greeting.Message != "authenticate":
		return fmt.Errorf("the server greets with %.80q, not with ready", data)
	case greeting.Type != "" && greeting.Type != c.server.Kind:
		return fmt.Errorf("the server says that it is %.40q, not %s; the eNB usually has port 9001 and the MME 9000",
			greeting.Type, c.server.Kind)
	}
	c.version = greeting.Version
	if greeting.Message == "authenticate" {
		return c.authenticate(ctx, greeting)
	}
	return nil
}

// authenticate answers the challenge as the manuals' "Startup" says. They leave open which string is the key and
// how the result is written; the maker's sample client, ws.js, settles both.
func (c *Client) authenticate(ctx context.Context, greeting heading) error {
	if c.server.Password == "" {
		return errors.New("the server wants a password; give that of its com_auth as cells.amarisoft.password")
	}
	mac := hmac.New(sha256.New, []byte(greeting.Type+":"+c.server.Password+":"+greeting.Name))
	mac.Write([]byte(greeting.Challenge))
	c.proof = hex.EncodeToString(mac.Sum(nil))
	reply, err := c.exchange(ctx, request{Message: "authenticate", Proof: c.proof})
	if errors.Is(err, ErrRefused) || err == nil && !reply.Ready {
		return errors.New("the server does not take the password; make cells.amarisoft.password that of its com_auth")
	}
	return err
}

func (c *Client) trace(data []byte, line instruments.Line) {
	line.Text = string(data)
	if c.proof != "" {
		line.Text = strings.ReplaceAll(line.Text, c.proof, "…")
	}
	if len(line.Text) > maxTraced {
		line.Text = fmt.Sprintf("%s… [%d bytes]", strings.ToValidUTF8(line.Text[:maxTraced], ""), len(data))
	}
	if c.options.OnLine != nil {
		c.options.OnLine(line)
	}
}

func (c *Client) read(ctx context.Context, since time.Time) ([]byte, error) {
	_, data, err := c.conn.Read(ctx)
	if err != nil {
		return nil, fmt.Errorf("%w: %w", errDropped, err)
	}
	c.trace(data, instruments.Line{RoundTrip: time.Since(since)})
	return data, nil
}

// within drops the connection on any failure but a refusal.
func (c *Client) within(ctx context.Context, exchange func(context.Context) error) error {
	limited, cancel := context.WithTimeout(ctx, c.options.Timeout)
	defer cancel()
	err := exchange(limited)
	if err == nil || errors.Is(err, ErrRefused) {
		return err
	}
	c.Close()
	if ctx.Err() == nil && limited.Err() != nil {
		return fmt.Errorf("%w within %v; check the address, and whether the %s hangs",
			instruments.ErrTimeout, c.options.Timeout, c.server.Kind)
	}
	return cmp.Or(ctx.Err(), err)
}

// call tries once more if a connection that had been idle turns out to be gone.
func (c *Client) call(ctx context.Context, r request) (reply body, err error) {
	exchange := func(ctx context.Context) (err error) {
		reply, err = c.exchange(ctx, r)
		return err
	}
	mayRepeat := c.conn != nil && r.newBearer == nil // a second request would make a second bearer
	if err = c.within(ctx, exchange); mayRepeat && errors.Is(err, errDropped) {
		err = c.within(ctx, exchange)
	}
	if err != nil {
		return body{}, fmt.Errorf("%s at %s: %w", r.Message, c.server.Address, err)
	}
	return reply, nil
}

func (c *Client) exchange(ctx context.Context, r request) (body, error) {
	if c.conn == nil {
		if err := c.connect(ctx); err != nil {
			return body{}, err
		}
	}
	c.sent++
	r.ID = strconv.Itoa(c.sent)
	data, err := json.Marshal(r)
	if err != nil {
		return body{}, err
	}
	start := time.Now()
	c.trace(data, instruments.Line{Sent: true})
	if err := c.conn.Write(ctx, websocket.MessageText, data); err != nil {
		return body{}, fmt.Errorf("%w: %w", errDropped, err)
	}
	for {
		data, err := c.read(ctx, start)
		if err != nil {
			return body{}, err
		}
		if reply, mine, err := parseReply(data, r); mine || err != nil {
			return reply, err
		}
	}
}
