// A derivation as a LaTeX document in plain ASCII. Each part gets a page of its own size. Judgements are
// mathematics; quotations and strings are in typewriter type.
#include <ctype.h>
#include <utf8proc.h>

#include "base/utf8.h"
#include "rules/derivation/figure.h"

static const char PREAMBLE[] =
    "\\documentclass{article}\n"
    "\\usepackage{amssymb,color}\n"
    "\\newcommand\\stack[1]{\\vbox{\\halign{\\hfil\\strut$##$\\hfil\\cr#1\\crcr}}}\n"
    "% \\infer{rule}{premises}{conclusion}\n"
    "\\newcommand\\infer[3]{\\hbox{\\setbox0\\stack{#2}\\setbox2\\stack{#3}\\dimen0\\ht2\n"
    "  \\vbox{\\offinterlineskip\\halign{\\hfil##\\hfil\\cr\\box0\\cr"
    "\\noalign{\\kern1pt\\hrule\\kern2pt}\\box2\\cr}}%\n"
    "  \\raise\\dimen0\\hbox{\\,\\footnotesize\\scshape#1}}}\n"
    "\\newcommand\\stuck[1]{\\textcolor{red}{#1}}\n"
    "\\newcommand\\named[1]{\\mathcal{D}_{#1}}\n"
    "\\newcommand\\codepoint[1]{\\mbox{\\normalfont\\tiny U+#1}}\n"
    "\\newcommand\\derivation[1]{{\\setbox0\\hbox{\\stack{#1}}%\n"
    "  \\pdfpagewidth\\dimexpr\\wd0+2cm\\relax \\pdfpageheight\\dimexpr\\ht0+\\dp0+2cm\\relax\n"
    "  \\hoffset\\dimexpr1cm-1in\\relax \\voffset\\hoffset \\shipout\\box0}}\n"
    "\\begin{document}\n";

typedef struct Spelling {
    const char *text, *latex;
} Spelling;

// Of two that start alike, the longer comes first.
// clang-format off
static const Spelling OPERATORS[] = {
    {"|->", "\\mapsto"}, {"|-", "\\vdash"}, {"-|", "\\dashv"}, {"|=", "\\models"}, {"||", "\\parallel"},
    {"|", "\\mid"}, {"<=>", "\\Leftrightarrow"}, {"<->", "\\leftrightarrow"}, {"<==", "\\Longleftarrow"},
    {"<--", "\\longleftarrow"}, {"<-", "\\leftarrow"}, {"<=", "\\leq"}, {"<:", "\\mathrel{<:}"}, {">=", "\\geq"},
    {"==>", "\\Longrightarrow"}, {"=>", "\\Rightarrow"}, {"-->", "\\longrightarrow"},
    {"->>", "\\twoheadrightarrow"}, {"->", "\\rightarrow"}, {"--", "\\mathrel{-\\!-}"},
    {"~>", "\\rightsquigarrow"}, {"~", "\\sim"}, {"!=", "\\neq"}, {"++", "\\mathbin{+\\!\\!+}"},
    {"...", "\\ldots"}, {"/\\", "\\wedge"}, {"\\/", "\\vee"}, {"\\", "\\backslash"}, {"{", "\\{"}, {"}", "\\}"},
    {"#", "\\#"}, {"$", "\\$"}, {"%", "\\%"}, {"&", "\\&"}, {"_", "\\_"}, {"^", "\\mbox{\\textasciicircum}"},
    {"[", "\\lbrack"}, {"`", "\\mbox{`}"},
};

static const Spelling SYMBOLS[] = {
    {"α", "\\alpha"}, {"β", "\\beta"}, {"γ", "\\gamma"}, {"δ", "\\delta"}, {"ε", "\\varepsilon"},
    {"ϵ", "\\epsilon"}, {"ζ", "\\zeta"}, {"η", "\\eta"}, {"θ", "\\theta"}, {"ι", "\\iota"}, {"κ", "\\kappa"},
    {"λ", "\\lambda"}, {"μ", "\\mu"}, {"ν", "\\nu"}, {"ξ", "\\xi"}, {"ο", "o"}, {"π", "\\pi"}, {"ρ", "\\rho"},
    {"σ", "\\sigma"}, {"ς", "\\varsigma"}, {"τ", "\\tau"}, {"υ", "\\upsilon"}, {"φ", "\\varphi"}, {"ϕ", "\\phi"},
    {"χ", "\\chi"}, {"ψ", "\\psi"}, {"ω", "\\omega"}, {"Α", "\\mathrm{A}"}, {"Β", "\\mathrm{B}"},
    {"Γ", "\\Gamma"}, {"Δ", "\\Delta"}, {"Ε", "\\mathrm{E}"}, {"Ζ", "\\mathrm{Z}"}, {"Η", "\\mathrm{H}"},
    {"Θ", "\\Theta"}, {"Ι", "\\mathrm{I}"}, {"Κ", "\\mathrm{K}"}, {"Λ", "\\Lambda"}, {"Μ", "\\mathrm{M}"},
    {"Ν", "\\mathrm{N}"}, {"Ξ", "\\Xi"}, {"Ο", "\\mathrm{O}"}, {"Π", "\\Pi"}, {"Ρ", "\\mathrm{P}"},
    {"Σ", "\\Sigma"}, {"Τ", "\\mathrm{T}"}, {"Υ", "\\Upsilon"}, {"Φ", "\\Phi"}, {"Χ", "\\mathrm{X}"},
    {"Ψ", "\\Psi"}, {"Ω", "\\Omega"},
    {"⊢", "\\vdash"}, {"⊣", "\\dashv"}, {"⊨", "\\models"}, {"⊩", "\\Vdash"}, {"→", "\\rightarrow"},
    {"←", "\\leftarrow"}, {"↔", "\\leftrightarrow"}, {"↦", "\\mapsto"}, {"⟶", "\\longrightarrow"},
    {"⟼", "\\longmapsto"}, {"⇒", "\\Rightarrow"}, {"⇐", "\\Leftarrow"}, {"⇔", "\\Leftrightarrow"},
    {"⟹", "\\Longrightarrow"}, {"⇓", "\\Downarrow"}, {"⇑", "\\Uparrow"}, {"↓", "\\downarrow"}, {"↑", "\\uparrow"},
    {"↝", "\\rightsquigarrow"}, {"⇝", "\\rightsquigarrow"}, {"↠", "\\twoheadrightarrow"},
    {"↪", "\\hookrightarrow"}, {"⇀", "\\rightharpoonup"}, {"≠", "\\neq"}, {"≤", "\\leq"}, {"≥", "\\geq"},
    {"≡", "\\equiv"}, {"≈", "\\approx"}, {"≅", "\\cong"}, {"∼", "\\sim"}, {"≺", "\\prec"}, {"≻", "\\succ"},
    {"∈", "\\in"}, {"∉", "\\notin"}, {"⊂", "\\subset"}, {"⊆", "\\subseteq"}, {"⊃", "\\supset"},
    {"⊇", "\\supseteq"}, {"⊑", "\\sqsubseteq"}, {"⊒", "\\sqsupseteq"}, {"∪", "\\cup"}, {"∩", "\\cap"},
    {"⊔", "\\sqcup"}, {"⊓", "\\sqcap"}, {"⊎", "\\uplus"}, {"∧", "\\wedge"}, {"∨", "\\vee"}, {"¬", "\\neg"},
    {"∀", "\\forall"}, {"∃", "\\exists"}, {"∅", "\\emptyset"}, {"⊥", "\\bot"}, {"⊤", "\\top"}, {"∞", "\\infty"},
    {"×", "\\times"}, {"÷", "\\div"}, {"±", "\\pm"}, {"·", "\\cdot"}, {"∘", "\\circ"}, {"•", "\\bullet"},
    {"⊕", "\\oplus"}, {"⊗", "\\otimes"}, {"⋆", "\\star"}, {"▷", "\\rhd"}, {"◁", "\\lhd"}, {"□", "\\square"},
    {"⟨", "\\langle"}, {"⟩", "\\rangle"}, {"⟦", "\\lbrack\\!\\lbrack"}, {"⟧", "\\rbrack\\!\\rbrack"},
    {"…", "\\ldots"}, {"⋯", "\\cdots"}, {"⋮", "\\vdots"}, {"′", "{}^\\prime"}, {"ℓ", "\\ell"},
    {"ℕ", "\\mathbb{N}"}, {"ℤ", "\\mathbb{Z}"}, {"₀", "{}_0"}, {"₁", "{}_1"}, {"₂", "{}_2"}, {"₃", "{}_3"},
    {"₄", "{}_4"}, {"₅", "{}_5"}, {"₆", "{}_6"}, {"₇", "{}_7"}, {"₈", "{}_8"}, {"₉", "{}_9"},
};
// clang-format on

// LaTeX's accents for the combining marks from U+0300 on.
static const char ACCENTS[] = "`'^~= u \" r v";

typedef enum Mode { MATHEMATICS, QUOTATION, STRING } Mode;

static bool starts_with(const char *text, const char *prefix) {
    return !strncmp(text, prefix, strlen(prefix));
}

static const Spelling *spelling_of(const Spelling *table, size_t count, const char *text) {
    for (size_t i = 0; i < count; i++)
        if (table[i].text[0] == text[0] && starts_with(text, table[i].text))
            return &table[i];
    return NULL;
}

// Each of the writers below takes something off the front of the text, and gives what is left.

static const char *write_beyond_ascii(Buffer *out, const char *text) {
    uint32_t character, length = utf8_decode(text, &character);
    const Spelling *symbol = spelling_of(SYMBOLS, COUNT_OF(SYMBOLS), text);
    int32_t pieces[2];
    bool is_accented =
        utf8proc_decompose_char((int32_t)character, pieces, 2, UTF8PROC_DECOMPOSE, NULL) == 2 &&
        pieces[0] < 0x80 && isalpha(pieces[0]) && pieces[1] >= 0x300 &&
        pieces[1] < 0x300 + (int32_t)strlen(ACCENTS) && ACCENTS[pieces[1] - 0x300] != ' ';
    if (symbol)
        buffer_printf(out, "\\ensuremath{%s}", symbol->latex);
    else if (is_accented)
        buffer_printf(out, "\\mbox{\\%c{%c}}", ACCENTS[pieces[1] - 0x300], pieces[0]);
    else
        buffer_printf(out, "\\codepoint{%04X}", character);
    return text + length;
}

// The typewriter font has all of ASCII in its place, but for the upright quotes.
static const char *write_text_character(Buffer *out, const char *text) {
    if (*text & 0x80)
        return write_beyond_ascii(out, text);
    if (*text == ' ')
        buffer_add_string(out, "\\ ");
    else if (strchr("\\{}$&#^_~%'`", *text))
        buffer_printf(out, "\\symbol{%d}", *text == '\'' ? 13 : *text == '`' ? 18 : *text);
    else
        buffer_add_byte(out, *text);
    return text + 1;
}

// Up to the end of the line, of the string or of the quotation.
static const char *write_typewriter(Buffer *out, const char *text, Mode *mode) {
    buffer_add_string(out, "\\texttt{");
    if (*mode == MATHEMATICS) {
        *mode = STRING;
        text = write_text_character(out, text);
    }
    while (*text && *mode != MATHEMATICS) {
        if (*mode == QUOTATION && (starts_with(text, "|]") || starts_with(text, " |]"))) {
            *mode = MATHEMATICS;
            break;
        }
        if (*mode == STRING && *text == '"')
            *mode = MATHEMATICS;
        else if (*mode == STRING && *text == '\\' && text[1])
            text = write_text_character(out, text);
        text = write_text_character(out, text);
    }
    buffer_add_byte(out, '}');
    return text;
}

static bool is_letter(char byte) {
    return !(byte & 0x80) && isalpha(byte);
}

static bool is_digit(char byte) {
    return byte >= '0' && byte <= '9';
}

static const char *write_word(Buffer *out, const char *text) {
    const char *end = text;
    while (is_letter(*end) || is_digit(*end) || (*end == '-' && is_letter(end[1])))
        end++;
    const char *font = end == text + 1 ? "" : *text <= 'Z' ? "\\textsf" : "\\textit";
    buffer_printf(out, "%s{%.*s}", font, (int)(end - text), text);
    return end;
}

// TeX spaces the operators; only a gap between two operands needs writing.
static bool is_operand(const char *text, const char *brackets) {
    uint32_t character;
    utf8_decode(text, &character);
    utf8proc_category_t category = utf8proc_category((int32_t)character);
    return (category >= UTF8PROC_CATEGORY_LU && category <= UTF8PROC_CATEGORY_NO) ||
           (*text && (strchr("\"'_", *text) || strchr(brackets, *text)));
}

static const char *write_mathematics(Buffer *out, const char *text, Mode *mode) {
    const Spelling *spelling = spelling_of(OPERATORS, COUNT_OF(OPERATORS), text);
    if (starts_with(text, "[|")) {
        buffer_add_string(out, "\\lbrack\\!\\lbrack\\,");
        *mode = QUOTATION;
        return text + (text[2] == ' ' ? 3 : 2);
    }
    if (starts_with(text, "|]")) {
        buffer_add_string(out, "\\,\\rbrack\\!\\rbrack ");
        return text + 2;
    }
    if (spelling) {
        buffer_printf(out, "%s ", spelling->latex);
        return text + strlen(spelling->text);
    }
    if (is_letter(*text))
        return write_word(out, text);
    if (*text & 0x80)
        return write_beyond_ascii(out, text);
    if (*text == '\'')
        buffer_add_string(out, "{}^\\prime ");
    else
        buffer_add_byte(out, *text);
    return text + 1;
}

static void write_line(Buffer *out, const char *line, Mode *mode) {
    for (const char *text = line; *text;) {
        if (*mode != MATHEMATICS || *text == '"') {
            text = write_typewriter(out, text, mode);
        } else if (*text == ' ' && text > line) {
            const char *before = text - 1;
            while ((*before & 0xC0) == 0x80)
                before--;
            text += strspn(text, " ");
            if (is_operand(before, ")]},") && is_operand(text, "([{"))
                buffer_add_string(out, "\\ ");
        } else {
            text = write_mathematics(out, text, mode);
        }
    }
}

static void write_label(Buffer *out, const char *text) {
    while (*text) {
        bool needs_typewriter = strchr("\\{}$&#^_~%'`<>|\"", *text);
        buffer_add_string(out, needs_typewriter ? "\\textup{\\ttfamily " : "");
        text = write_text_character(out, text);
        buffer_add_string(out, needs_typewriter ? "}" : "");
    }
}

static void write_figure(Buffer *out, const Figure *figure, int indent);

static void write_premises(Buffer *out, const Figure *figure, int indent) {
    FOR_EACH (row, &figure->rows) {
        FOR_EACH (premise, &row->figures) {
            const char *gap = premise != row->figures.items ? " \\qquad"
                              : row != figure->rows.items   ? " \\cr"
                                                            : "";
            buffer_printf(out, "%s\n%*s", gap, indent + 2, "");
            write_figure(out, *premise, indent + 2);
        }
    }
}

static void write_conclusion(Buffer *out, const Figure *figure) {
    Mode mode = MATHEMATICS;
    buffer_add_string(out, figure->lines.count > 1 ? "\\stack{" : "");
    FOR_EACH (line, &figure->lines) {
        buffer_add_string(out, line != figure->lines.items ? " \\cr\n" : "");
        write_line(out, line->text, &mode);
    }
    buffer_add_string(out, figure->lines.count > 1 ? "}" : "");
}

static void write_figure(Buffer *out, const Figure *figure, int indent) {
    if (figure->reference) {
        buffer_printf(out, "\\named{%u}", figure->reference->number);
    } else if (figure->has_bar) {
        buffer_add_string(out, figure->is_stuck ? "\\infer{\\stuck{" : "\\infer{");
        write_label(out, figure->label.text);
        buffer_add_string(out, figure->is_stuck ? "}}{" : "}{");
        write_premises(out, figure, indent);
        buffer_printf(out, "}\n%*s{", indent, "");
        write_conclusion(out, figure);
        buffer_add_byte(out, '}');
    } else {
        write_premises(out, figure, indent);
        write_conclusion(out, figure);
    }
}

void derivation_write_latex(Buffer *out, const Parts *parts) {
    buffer_add_string(out, PREAMBLE);
    FOR_EACH (part, parts) {
        buffer_add_string(out, "\\derivation{");
        if (parts->count > 1)
            buffer_printf(out, "\\named{%u}:\\hfill\\cr", (*part)->number);
        if ((*part)->figure->has_bar)
            buffer_add_byte(out, '\n');
        write_figure(out, (*part)->figure, 0);
        buffer_add_string(out, "}\n");
    }
    buffer_add_string(out, "\\end{document}\n");
}
