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

//go:embed *.html style.css
var files embed.FS

var templates = template.Must(template.New("").Funcs(template.FuncMap{
	"cells":     cells,
	"class":     func(v record.Verdict) string { return strings.ReplaceAll(string(v), " ", "-") },
	"date":      func(t time.Time) string { return t.Format("2006-01-02 15:04:05 -07:00") },
	"degrees":   func(d record.Degrees) string { return fmt.Sprintf("%.6f, %.6f", d.Latitude, d.Longitude) },
	"join":      strings.Join,
	"plot":      plotOf,
	"printable": console.Printable,
	"spread":    spreadOf,
}).ParseFS(files, "*.html", "style.css"))
