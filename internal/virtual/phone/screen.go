package phone

import (
	"bytes"
	"fmt"
	"image"
	"image/color"
	"image/draw"
	"image/png"
	"slices"
	"strings"

	"mcxbench/internal/mmi"
	"mcxbench/internal/wire/mc"
)

const (
	systemUI = "com.android.systemui"
	talkText = "talk"
)

var (
	display = image.Rect(0, 0, 1080, 2400)
	// The app has a column for each service. Its labels are above its buttons.
	answerButton = image.Rect(0, 0, 1080, 100)
	labelRows    = image.Rect(0, 100, 540, 500)
	buttonRows   = image.Rect(0, 500, 540, 2200)
	talkKey      = image.Rect(0, 2200, 540, 2400)
)

type view struct {
	text, id string
	bounds   image.Rectangle
	// A view with an action is a button. The talk key has that of its press.
	action  mmi.Name
	service mc.Service
}

type window struct {
	owner string
	views []view
}

// windows returns the active window, and then a heads-up notification if there is one.
func (p *Phone) windows() []window {
	switch {
	case p.locked:
		return []window{{systemUI, []view{{text: "Swipe up to open", id: "keyguard_indication_text", bounds: talkKey}}}}
	case p.has(Dialog):
		return []window{{"android", []view{{text: "System UI isn't responding", id: "alertTitle", bounds: labelRows}}}}
	case !p.app.running:
		return []window{{"com.android.launcher3", []view{{text: "MCX", bounds: labelRows}}}}
	}
	answer := view{text: answerText, id: "answer", bounds: answerButton, action: mmi.AcceptCall}
	own := window{owner: Package}
	if !p.has(HeadsUp) {
		own.views = append(own.views, answer)
	}
	for column, service := range mc.Services {
		right := image.Pt(column*display.Dx()/len(mc.Services), 0)
		for i, name := range p.app.shown(service) {
			if name != mmi.ShowsIncomingCall || !p.has(HeadsUp) {
				id, bounds := string(service)+"_shows_"+string(name), row(labelRows, i, len(mmi.Checks))
				own.views = append(own.views, view{text: caption(name), id: id, bounds: bounds.Add(right)})
			}
		}
		names := slices.DeleteFunc(buttons(service), func(n mmi.Name) bool { return n == mmi.AcceptCall })
		for i, name := range names {
			id, bounds := string(service)+"_"+string(name), row(buttonRows, i, len(names))
			own.views = append(own.views, view{caption(name), id, bounds.Add(right), name, service})
		}
		press, _ := talkActions(service)
		talk := view{talkText, string(service) + "_talk", talkKey.Add(right), press, service}
		own.views = append(own.views, talk)
	}
	if p.ringsHeadsUp() {
		return []window{own, {systemUI, []view{{text: incomingText, id: "title", bounds: answerButton}, answer}}}
	}
	return []window{own}
}

func (p *Phone) ringsHeadsUp() bool {
	return p.has(HeadsUp) && p.app.sees(mmi.ShowsIncomingCall, "")
}

func row(area image.Rectangle, i, of int) image.Rectangle {
	height := area.Dy() / of
	return image.Rect(area.Min.X, area.Min.Y+i*height, area.Max.X, area.Min.Y+(i+1)*height)
}

// buttonAt returns a view with no action where a touch does nothing.
func (p *Phone) buttonAt(at image.Point) view {
	for _, w := range slices.Backward(p.windows()) {
		for _, v := range w.views {
			if v.action != "" && at.In(v.bounds) {
				return v
			}
		}
	}
	return view{}
}

// down cancels a touch that is still down, as Android does.
func (p *Phone) down(at image.Point) {
	if !p.awake {
		return
	}
	p.letGo(false)
	p.finger, p.lastTouch = &at, p.clock.Now()
	if v := p.buttonAt(at); v.text == talkText {
		p.logf("MCX", "talk key down")
		p.app.press(v.action, v.service, pressLasts)
	}
}

// letGo ends a touch. One that is cancelled releases the talk key too, but presses no button.
func (p *Phone) letGo(clicks bool) {
	if p.finger == nil {
		return
	}
	v := p.buttonAt(*p.finger)
	p.finger, p.lastTouch = nil, p.clock.Now()
	switch {
	case v.text == talkText:
		p.logf("MCX", "talk key up")
		_, release := talkActions(v.service)
		p.app.press(release, v.service, releaseLasts)
	case v.action != "" && clicks:
		p.logf("MCX", "%s", v.action)
		p.app.press(v.action, v.service, pressLasts)
	}
}

// dump is the file of AccessibilityNodeInfoDumper.
func (p *Phone) dump(allWindows bool) string {
	var xml strings.Builder
	xml.WriteString("<?xml version='1.0' encoding='UTF-8' standalone='yes' ?>")
	windows := p.windows()
	if !allWindows {
		windows[0].write(&xml)
		return xml.String()
	}
	xml.WriteString(`<displays><display id="0">`)
	for i, w := range windows {
		fmt.Fprintf(&xml, `<window index="%d" active="%t">`, i, i == 0)
		w.write(&xml)
		xml.WriteString("</window>")
	}
	return xml.String() + "</display></displays>"
}

func (w window) write(xml *strings.Builder) {
	node := func(index int, class string, v view) {
		if v.id != "" {
			v.id = w.owner + ":id/" + v.id
		}
		b := v.bounds
		fmt.Fprintf(xml, `<node index="%d" text=%s resource-id="%s" class="android.widget.%s" package="%s" content-desc="" `+
			`clickable="%t" enabled="true" bounds="[%d,%d][%d,%d]"`,
			index, attribute(v.text), v.id, class, w.owner, v.action != "", b.Min.X, b.Min.Y, b.Max.X, b.Max.Y)
	}
	xml.WriteString(`<hierarchy rotation="0">`)
	node(0, "FrameLayout", view{bounds: display})
	xml.WriteString(">")
	for i, v := range w.views {
		node(i, "TextView", v)
		xml.WriteString(" />")
	}
	xml.WriteString("</node></hierarchy>")
}

var escapes = strings.NewReplacer("&", "&amp;", "<", "&lt;", ">", "&gt;")

// attribute takes single quotes for a text that holds double ones, as Android's serialiser does.
func attribute(text string) string {
	text = escapes.Replace(text)
	if strings.Contains(text, `"`) {
		return "'" + strings.ReplaceAll(text, "'", "&apos;") + "'"
	}
	return `"` + text + `"`
}

// screenshot has a box for each view and no letters, at a quarter of the display's size.
func (p *Phone) screenshot() string {
	const scale = 4
	label, button := color.RGBA{0x2e, 0x9e, 0x5b, 0xff}, color.RGBA{0x55, 0x66, 0x88, 0xff}
	picture := image.NewPaletted(image.Rectangle{Max: display.Max.Div(scale)}, color.Palette{color.Black, label, button})
	for _, w := range p.windows() {
		for _, v := range w.views {
			colour := button
			if v.action == "" {
				colour = label
			}
			if box := (image.Rectangle{Min: v.bounds.Min.Div(scale), Max: v.bounds.Max.Div(scale)}); p.awake {
				draw.Draw(picture, box.Inset(1), image.NewUniform(colour), image.Point{}, draw.Src)
			}
		}
	}
	var file bytes.Buffer
	_ = png.Encode(&file, picture) // a buffer takes anything
	return file.String()
}
