// Package typeset measures and breaks the text of figures, and gives its outlines.
package typeset

import (
	"regexp"
	"strings"
	"sync"
	"unicode"

	"codeberg.org/go-fonts/dejavu/dejavusans"
	"codeberg.org/go-fonts/liberation/liberationsansbold"
	"codeberg.org/go-fonts/liberation/liberationsansregular"
	"golang.org/x/image/font"
	"golang.org/x/image/font/sfnt"
	"golang.org/x/image/math/fixed"
	"golang.org/x/text/unicode/norm"
	"gonum.org/v1/plot/vg"
)

// A Style is a size and weight of Liberation Sans, whose widths are Arial's.
type Style struct {
	Size float64
	Bold bool
}

// All text has one size, as journals ask, but for the title and the panels' letters.
var (
	Body   = Style{8.5, false}
	Strong = Style{10, true}
)

func parsed(data []byte) func() *sfnt.Font {
	return sync.OnceValue(func() *sfnt.Font {
		f, err := sfnt.Parse(data)
		if err != nil {
			panic(err) // the fonts are compiled in
		}
		return f
	})
}

var (
	regularFont = parsed(liberationsansregular.TTF)
	boldFont    = parsed(liberationsansbold.TTF)
	// fallbackFont has the mathematical signs and the scripts that Liberation lacks.
	fallbackFont = parsed(dejavusans.TTF)
)

// Font returns the font of all glyphs but those that it lacks.
func (s Style) Font() *sfnt.Font {
	if s.Bold {
		return boldFont()
	}
	return regularFont()
}

// A glyph is a character's shape in a font. Index 0 is the font's empty box.
type glyph struct {
	font  *sfnt.Font
	index sfnt.GlyphIndex
}

func (s Style) glyph(buffer *sfnt.Buffer, r rune) glyph {
	if index, _ := s.Font().GlyphIndex(buffer, r); index != 0 {
		return glyph{s.Font(), index}
	}
	index, _ := fallbackFont().GlyphIndex(buffer, r)
	return glyph{fallbackFont(), index}
}

// Lacks reports whether a character comes out as an empty box.
func Lacks(r rune) bool { return Body.glyph(new(sfnt.Buffer), r).index == 0 }

// em is the size at which glyphs are loaded, in the fonts' own units.
const em = 2048

// glyphs calls visit with each glyph of a text and its offset, and returns the text's width.
func (s Style) glyphs(text string, visit func(*sfnt.Buffer, glyph, float64)) float64 {
	var buffer sfnt.Buffer
	x := 0.0
	for _, r := range text {
		g := s.glyph(&buffer, r)
		if visit != nil {
			visit(&buffer, g, x)
		}
		advance, _ := g.font.GlyphAdvance(&buffer, g.index, fixed.I(em), font.HintingNone)
		x += float64(advance) / 64 / em * s.Size
	}
	return x
}

// Outline returns a text as a path from the origin, with y upward.
func (s Style) Outline(text string) vg.Path {
	var path vg.Path
	s.glyphs(text, func(buffer *sfnt.Buffer, g glyph, x float64) {
		segments, _ := g.font.LoadGlyph(buffer, g.index, fixed.I(em), nil)
		at := func(p fixed.Point26_6) vg.Point {
			return vg.Point{X: vg.Length(x + float64(p.X)/64/em*s.Size), Y: vg.Length(-float64(p.Y) / 64 / em * s.Size)}
		}
		for _, segment := range segments {
			switch to := at(segment.Args[0]); segment.Op {
			case sfnt.SegmentOpMoveTo:
				path.Move(to)
			case sfnt.SegmentOpLineTo:
				path.Line(to)
			default: // TrueType's curves are quadratic, which PDF lacks
				from, end := path[len(path)-1].Pos, at(segment.Args[1])
				path.CubeTo(from.Add(to.Sub(from).Scale(2.0/3)), end.Add(to.Sub(end).Scale(2.0/3)), end)
			}
		}
	})
	return path
}

// A Run is a stretch of text on one baseline, offset from the start of its line.
type Run struct {
	Style
	Text    string
	X, Rise float64
}

// A Line is text that has been measured.
type Line struct {
	Runs        []Run
	Size, Width float64
	Shortened   bool
}

func (l Line) String() string {
	var text strings.Builder
	for _, r := range l.Runs {
		text.WriteString(r.Text)
	}
	return text.String()
}

const (
	superscripts = "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻⁽⁾ⁿⁱ"
	subscripts   = "₀₁₂₃₄₅₆₇₈₉₊₋₍₎ₐₑₒₓₕₖₗₘₙₚₛₜᵢⱼ"
)

var (
	greek = map[string]string{
		"alpha": "α", "beta": "β", "gamma": "γ", "delta": "δ", "theta": "θ", "lambda": "λ",
		"mu": "μ", "nu": "ν", "rho": "ρ", "sigma": "σ", "tau": "τ", "phi": "φ", "omega": "ω",
	}
	words  = regexp.MustCompile(`[\pL\d_]+|.`)
	symbol = regexp.MustCompile(`^(\pL)_([\pL\d]{1,4})$`)
)

// IsGreek reports whether Set takes a word for the name of a Greek letter.
func IsGreek(word string) bool { return greek[word] != "" }

// Set measures a text. Names are set as a paper would: tau_E is τ with a
// subscript. Raised and lowered characters, few of which the font has, become
// small ordinary ones.
func (s Style) Set(text string) Line {
	l := Line{Size: s.Size}
	add := func(text string, rise float64) {
		st := s
		if rise != 0 {
			st.Size *= 0.72
		}
		if n := len(l.Runs) - 1; n >= 0 && l.Runs[n].Rise == rise*s.Size {
			l.Runs[n].Text += text
		} else if text != " " { // SVG would drop it
			l.Runs = append(l.Runs, Run{st, text, l.Width, rise * s.Size})
		}
		l.Width += st.glyphs(text, nil)
	}
	for _, word := range words.FindAllString(clean(text), -1) {
		if head, tail, _ := strings.Cut(word, "_"); greek[head] != "" && (tail == "" || symbol.MatchString("x_"+tail)) {
			word = greek[head] + word[len(head):]
		}
		if m := symbol.FindStringSubmatch(word); m != nil {
			add(m[1], 0)
			add(m[2], -0.2)
			continue
		}
		for _, r := range word {
			switch {
			case strings.ContainsRune(superscripts, r):
				add(norm.NFKC.String(string(r)), 0.36)
			case strings.ContainsRune(subscripts, r):
				add(norm.NFKC.String(string(r)), -0.2)
			default:
				add(string(r), 0)
			}
		}
	}
	return l
}

// clean leaves single spaces, and no character that XML forbids.
func clean(text string) string {
	const longest = 1000
	runes := []rune(norm.NFC.String(text))
	return strings.Join(strings.FieldsFunc(string(runes[:min(len(runes), longest)]), func(r rune) bool {
		return unicode.IsSpace(r) || !unicode.IsGraphic(r)
	}), " ")
}

// fitting counts the characters at the start of a text that fit a width: one at least.
func (s Style) fitting(text []rune, width float64) int {
	n := 0
	if s.glyphs(string(text), func(_ *sfnt.Buffer, _ glyph, x float64) {
		if x <= width {
			n++
		}
	}) <= width {
		return len(text)
	}
	return max(1, n-1)
}

// shorten sets a text on one line, with an ellipsis if it is too wide.
func (s Style) shorten(text string, width float64) Line {
	if l := s.Set(text); l.Width <= width || len(l.Runs) == 0 {
		return l
	}
	runes := []rune(clean(text))
	l := s.Set(string(runes[:s.fitting(runes, width-s.Size)]) + "…")
	l.Shortened = true
	return l
}

// A Paragraph is lines, one under the other.
type Paragraph []Line

// Leading is the distance between lines, in sizes of their text.
const Leading = 1.22

// Wrap breaks a text into at most so many lines, at spaces and underscores where it can.
func (s Style) Wrap(text string, width float64, most int) Paragraph {
	var p Paragraph
	for rest := []rune(clean(text)); len(rest) > 0; {
		n := s.fitting(rest, width)
		if n == len(rest) || len(p) == most-1 || s.Set(string(rest)).Width <= width {
			return append(p, s.shorten(string(rest), width))
		}
		for k := n; k > 0; k-- {
			if rest[k] == ' ' || k > 2 && rest[k-1] == '_' {
				n = k
				break
			}
		}
		p = append(p, s.Set(string(rest[:n])))
		rest = []rune(strings.TrimSpace(string(rest[n:])))
	}
	return p
}

// Height is that of all lines.
func (p Paragraph) Height() float64 {
	if len(p) == 0 {
		return 0
	}
	return float64(len(p)) * p[0].Size * Leading
}

// Width is that of the longest line.
func (p Paragraph) Width() float64 {
	w := 0.0
	for _, l := range p {
		w = max(w, l.Width)
	}
	return w
}
