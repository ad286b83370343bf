package figure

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

// A style is a size and weight of Liberation Sans, whose widths are Arial's.
type style struct {
	size float64
	bold bool
}

// All text has one size, as journals ask, but for the title and the panels' letters.
var (
	body   = style{8.5, false}
	strong = style{10, true}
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

func (s style) font() *sfnt.Font {
	if s.bold {
		return boldFont()
	}
	return regularFont()
}

// A glyph is a character's shape in a font. Index 0 is the font's empty box.
type glyph struct {
	font  *sfnt.Font
	index sfnt.GlyphIndex
}

func (s style) glyph(buffer *sfnt.Buffer, r rune) glyph {
	if index, _ := s.font().GlyphIndex(buffer, r); index != 0 {
		return glyph{s.font(), index}
	}
	index, _ := fallbackFont().GlyphIndex(buffer, r)
	return glyph{fallbackFont(), index}
}

// em is the size at which glyphs are loaded, in the fonts' own units.
const em = 2048

// glyphs calls visit with each glyph of a text and its offset, and returns the text's width.
func (s style) glyphs(text string, visit func(*sfnt.Buffer, glyph, float64)) float64 {
	var buffer sfnt.Buffer
	x := 0.0
	for _, r := range text {
		g := s.glyph(&buffer, r)
		if visit != nil {
			visit(&buffer, g, x)
		}
		advance, _ := g.font.GlyphAdvance(&buffer, g.index, fixed.I(em), font.HintingNone)
		x += float64(advance) / 64 / em * s.size
	}
	return x
}

// outline returns a text as a path from the origin, with y upward.
func (s style) outline(text string) vg.Path {
	var path vg.Path
	s.glyphs(text, func(buffer *sfnt.Buffer, g glyph, x float64) {
		segments, _ := g.font.LoadGlyph(buffer, g.index, fixed.I(em), nil)
		at := func(p fixed.Point26_6) vg.Point {
			return pt(x+float64(p.X)/64/em*s.size, -float64(p.Y)/64/em*s.size)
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

// A run is a stretch of text on one baseline, offset from the start of its line.
type run struct {
	style
	text    string
	x, rise float64
}

// A line is text that has been measured.
type line struct {
	runs        []run
	size, width float64
	shortened   bool
}

func (l line) String() string {
	var text strings.Builder
	for _, r := range l.runs {
		text.WriteString(r.text)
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

// set measures a text. Names are set as a paper would: tau_E is τ with a
// subscript. Raised and lowered characters, few of which the font has, become
// small ordinary ones.
func (s style) set(text string) line {
	l := line{size: s.size}
	add := func(text string, rise float64) {
		st := s
		if rise != 0 {
			st.size *= 0.72
		}
		if n := len(l.runs) - 1; n >= 0 && l.runs[n].rise == rise*s.size {
			l.runs[n].text += text
		} else if text != " " { // SVG would drop it
			l.runs = append(l.runs, run{st, text, l.width, rise * s.size})
		}
		l.width += st.glyphs(text, nil)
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
func (s style) fitting(text []rune, width float64) int {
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
func (s style) shorten(text string, width float64) line {
	if l := s.set(text); l.width <= width || len(l.runs) == 0 {
		return l
	}
	runes := []rune(clean(text))
	l := s.set(string(runes[:s.fitting(runes, width-s.size)]) + "…")
	l.shortened = true
	return l
}

// A paragraph is lines, one under the other.
type paragraph []line

const leading = 1.22

// wrap breaks a text into at most so many lines, at spaces and underscores where it can.
func (s style) wrap(text string, width float64, most int) paragraph {
	var p paragraph
	for rest := []rune(clean(text)); len(rest) > 0; {
		n := s.fitting(rest, width)
		if n == len(rest) || len(p) == most-1 || s.set(string(rest)).width <= width {
			return append(p, s.shorten(string(rest), width))
		}
		for k := n; k > 0; k-- {
			if rest[k] == ' ' || k > 2 && rest[k-1] == '_' {
				n = k
				break
			}
		}
		p = append(p, s.set(string(rest[:n])))
		rest = []rune(strings.TrimSpace(string(rest[n:])))
	}
	return p
}

func (p paragraph) height() float64 {
	if len(p) == 0 {
		return 0
	}
	return float64(len(p)) * p[0].size * leading
}

func (p paragraph) width() float64 {
	w := 0.0
	for _, l := range p {
		w = max(w, l.width)
	}
	return w
}
