// Package amarisoft speaks the remote API of Amarisoft's eNB and MME: JSON over WebSocket.
// Time-outs here run on the wall clock, on a virtual bench too.
package amarisoft

import (
	"cmp"
	"context"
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

var (
	errRefused = errors.New("the server refuses")
	errDropped = errors.New("the connection broke")
)

// Client is a connection to one server, made again when it breaks. It serves one goroutine at a time.
type Client struct {
	address, kind string
	options       instruments.Options
	conn          *websocket.Conn
	version       string
	sent          int
}

// CheckAddress refuses an address that Dial could not use.
func CheckAddress(address string) error {
	u, err := url.Parse(address)
	if err != nil || u.Scheme != "ws" || u.Hostname() == "" || u.Port() == "" || u.User != nil {
		return errors.New("want an address with its port and no password, such as ws://192.0.2.10:9001")
	}
	return nil
}

// Dial connects to a server of the given kind and waits for its greeting.
func Dial(ctx context.Context, address, kind string, options instruments.Options) (*Client, error) {
	options.Timeout = cmp.Or(options.Timeout, 10*time.Second)
	c := &Client{address: address, kind: kind, options: options}
	if err := c.within(ctx, c.connect); err != nil {
		return nil, fmt.Errorf("%s: %w", address, err)
	}
	return c, nil
}

// Identity is the maker, the kind of server and its release.
func (c *Client) Identity() string {
	return strings.TrimSuffix("Amarisoft,"+c.kind+","+c.version, ",")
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
	if c.conn, _, err = websocket.Dial(ctx, c.address, options); err != nil { //nolint:bodyclose // the library owns the body
		return fmt.Errorf("cannot connect: %w; check that the %s runs, and its com_addr", err, c.kind)
	}
	c.conn.SetReadLimit(MaxMessage)
	data, err := c.read(ctx, time.Now())
	if err != nil {
		return err
	}
	var greeting heading
	switch err := json.Unmarshal(data, &greeting); {
	case err == nil && greeting.Message == "authenticate":
		return errors.New("the server wants a password, which this driver cannot give; remove com_auth from its configuration")
	case err != nil || greeting.Message != "ready":
		return fmt.Errorf("the server greets with %.80q, not with ready", data)
	case greeting.Type != "" && greeting.Type != c.kind:
		return fmt.Errorf("the server says that it is %.40q, not %s; the eNB usually has port 9001 and the MME 9000", greeting.Type, c.kind)
	}
	c.version = greeting.Version
	return nil
}

func (c *Client) trace(data []byte, line instruments.Line) {
	if line.Text = string(data); len(data) > maxTraced {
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
	if err == nil || errors.Is(err, errRefused) {
		return err
	}
	c.Close()
	if ctx.Err() == nil && limited.Err() != nil {
		return fmt.Errorf("%w within %v; check the address, and whether the %s hangs", instruments.ErrTimeout, c.options.Timeout, c.kind)
	}
	return cmp.Or(ctx.Err(), err)
}

// call tries once more if a connection that had been idle turns out to be gone. Every request here may be repeated.
func (c *Client) call(ctx context.Context, r request) (reply body, err error) {
	exchange := func(ctx context.Context) (err error) {
		reply, err = c.exchange(ctx, r)
		return err
	}
	wasOpen := c.conn != nil
	if err = c.within(ctx, exchange); wasOpen && errors.Is(err, errDropped) {
		err = c.within(ctx, exchange)
	}
	if err != nil {
		return body{}, fmt.Errorf("%s at %s: %w", r.Message, c.address, err)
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
