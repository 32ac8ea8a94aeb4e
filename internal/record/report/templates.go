package report

import (
	"embed"
	"fmt"
	"html/template"
	"strings"
	"time"

	"mcxbench/internal/record"
	"mcxbench/internal/record/console"
)

//go:embed *.html
var files embed.FS

var (
	//go:embed style.css
	forScreen string
	//go:embed print.css
	forPaper string
)

func styles() template.CSS { return template.CSS(forScreen + forPaper) }

// inElement escapes all that has a meaning between two tags. XML would be a third longer with its quotes escaped too.
var inElement = strings.NewReplacer("&", "&amp;", "<", "&lt;")

// text is for the content of an element, and never for an attribute.
func text(content string) template.HTML { return template.HTML(inElement.Replace(content)) }

var templates = template.Must(template.New("").Funcs(template.FuncMap{
	"cells":     cells,
	"class":     func(v record.Verdict) string { return strings.ReplaceAll(string(v), " ", "-") },
	"date":      func(t time.Time) string { return t.Format("2006-01-02 15:04:05 -07:00") },
	"degrees":   func(d record.Degrees) string { return fmt.Sprintf("%.6f, %.6f", d.Latitude, d.Longitude) },
	"join":      strings.Join,
	"lines":     console.PrintableLines,
	"plot":      plotOf,
	"printable": console.Printable,
	"spread":    spreadOf,
	"styles":    styles,
	"text":      text,
}).ParseFS(files, "*.html"))
