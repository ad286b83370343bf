package figure

import (
	"regexp"
	"strings"
	"sync"
	"unicode"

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

var (
	headline    = style{12, true}
	letterStyle = style{12, true}
	titleStyle  = style{9.5, false}
	labelStyle  = style{9, false}
	tickStyle   = style{8, false}
)

var fonts = sync.OnceValue(func() map[bool]*sfnt.Font {
	parse := func(data []byte) *sfnt.Font {
		f, err := sfnt.Parse(data)
		if err != nil {
			panic(err) // the fonts are compiled in
		}
		return f
	}
	return map[bool]*sfnt.Font{false: parse(liberationsansregular.TTF), true: parse(liberationsansbold.TTF)}
})

// em is the size at which glyphs are loaded, in the font's own units.
const em = 2048

// glyphs calls visit with each glyph of a text and its offset, and returns the
// text's width. A character that the font lacks gets the font's empty box.
func (s style) glyphs(text string, visit func(*sfnt.Buffer, sfnt.GlyphIndex, float64)) float64 {
	var buffer sfnt.Buffer
	face, x := fonts()[s.bold], 0.0
	for _, r := range text {
		glyph, _ := face.GlyphIndex(&buffer, r)
		if visit != nil {
			visit(&buffer, glyph, x)
		}
		advance, _ := face.GlyphAdvance(&buffer, glyph, fixed.I(em), font.HintingNone)
		x += float64(advance) / 64 / em * s.size
	}
	return x
}

// outline returns a text as a path from the origin, with y upward.
func (s style) outline(text string) vg.Path {
	var path vg.Path
	s.glyphs(text, func(buffer *sfnt.Buffer, glyph sfnt.GlyphIndex, x float64) {
		segments, _ := fonts()[s.bold].LoadGlyph(buffer, glyph, fixed.I(em), nil)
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
	words      = regexp.MustCompile(`[\pL\d_]+|.`)
	symbol     = regexp.MustCompile(`^(\pL)_([\pL\d]{1,4})$`)
	lookalikes = strings.NewReplacer("⟨", "‹", "⟩", "›", "∗", "*", "⋅", "·", "∼", "~")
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
	for _, word := range words.FindAllString(lookalikes.Replace(clean(text)), -1) {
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
	if s.glyphs(string(text), func(_ *sfnt.Buffer, _ sfnt.GlyphIndex, x float64) {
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
	return s.set(string(runes[:s.fitting(runes, width-s.size)]) + "…")
}

// A paragraph is lines, one under the other.
type paragraph []line

const leading = 1.22

// wrap breaks a text into at most so many lines, at spaces and underscores where it can.
func (s style) wrap(text string, width float64, most int) paragraph {
	var p paragraph
	for rest := []rune(clean(text)); len(rest) > 0; {
		n := s.fitting(rest, width)
		if n == len(rest) || len(p) == most-1 {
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
