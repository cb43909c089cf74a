// The abstract syntax as SDF3: prefix notation, with spaces between the items of a list. An injection adds no
// node and overloaded constructs share a constructor, so a text that has several sorts still has one tree.
#include "asdf/definition.h"

// A text between quotes keeps them in the tree. So `String` itself has no text, and is only for holes.
static const char TOKENS[] = "  Quoted-text." QUOTED_TAG " = QUOTATION\n"
                             "\n"
                             "template options\n"
                             "  keyword -/- [A-Za-z0-9\\_\\-]\n"
                             "\n"
                             "lexical syntax\n"
                             "  Ide       = ~[\\0-\\32\\(\\)\\,\\\"]+\n"
                             "  Integer   = \"-\"? [0-9]+\n"
                             "  Float     = Integer \".\" [0-9]+ EXPONENT?\n"
                             "  Float     = Integer EXPONENT\n"
                             "  EXPONENT  = [eE] [\\+\\-]? [0-9]+\n"
                             "  String    = ~[\\0-\\0x10FFFF]\n"
                             "  QUOTATION = \"\\\"\" CHARACTER* \"\\\"\"\n"
                             "  CHARACTER = ~[\\0\\\"\\\\\\n]\n"
                             "  CHARACTER = \"\\\\\" [ntr\\\\\\\"\\']\n"
                             "  CHARACTER = \"\\\\x\" [0-9a-fA-F] [0-9a-fA-F]\n"
                             "  LAYOUT    = [\\ \\t\\n\\r]\n"
                             "  LAYOUT    = \"%%\" COMMENT\n"
                             "  COMMENT   = ~[\\n]*\n"
                             "\n"
                             "lexical restrictions\n"
                             "  Ide           -/- ~[\\0-\\32\\(\\)\\,\\\"]\n"
                             "  Integer Float -/- [0-9]\n"
                             "  COMMENT       -/- ~[\\n]\n"
                             "\n"
                             "context-free restrictions\n"
                             "  LAYOUT? -/- [\\ \\t\\n\\r] | [\\%].[\\%]\n";

typedef VECTOR(const AsdfSort *) Sorts;

static void note_use(const Asdf *asdf, Sorts *used, const AsdfSort *sort) {
    FOR_EACH (other, used)
        if (*other == sort)
            return;
    if (!sort->literal)
        VECTOR_PUSH(asdf->arena, used, sort);
}

static Sorts sorts_in_use(const Asdf *asdf) {
    Sorts used = {0};
    FOR_EACH (sort, &asdf->sorts) {
        if ((*sort)->is_syntax)
            note_use(asdf, &used, *sort);
        FOR_EACH (injection, &(*sort)->injections)
            note_use(asdf, &used, injection->sort);
    }
    FOR_EACH (construct, &asdf->constructs)
        FOR_EACH (field, &(*construct)->fields)
            note_use(asdf, &used, field->sort);
    return used;
}

static void write_production(Translation *out, const AsdfSort *sort, const Construct *construct,
                             Span origin) {
    Buffer *text = &out->text;
    translation_mark(out, origin);
    buffer_printf(text, "  %s.%s = ", sort->name->string, construct->tag->string);
    if (construct->is_literal) {
        // Where an identifier may stand among trees, a constructor or a number is not one.
        buffer_printf(text, "%s%s\n", construct->sort->name->string,
                      construct->kind == DATUM_TOKEN ? " {avoid}" : "");
        if (construct->kind == DATUM_STRING)
            buffer_printf(text, "  %s = Quoted-text\n", sort->name->string);
        return;
    }
    buffer_printf(text, "\"%s\"", construct->name->string);
    FOR_EACH (field, &construct->fields) {
        bool may_be_quoted = field->sort->literal && field->sort->literal->kind >= DATUM_STRING;
        buffer_printf(text, may_be_quoted ? " \"%c\" (%s | Quoted-text)%s" : " \"%c\" %s%s",
                      field == construct->fields.items ? '(' : ',', field->sort->name->string,
                      repeat_mark(field->repeat));
    }
    buffer_add_string(text, construct->fields.count ? " \")\"\n" : "\n");
}

static void write_sort(Translation *out, const AsdfSort *sort) {
    FOR_EACH (construct, &sort->constructs)
        if (sort->data || (*construct)->sort == sort)
            write_production(out, sort, *construct, (*construct)->span);
    FOR_EACH (injection, &sort->injections) {
        translation_mark(out, injection->span);
        if (injection->sort->literal)
            write_production(out, sort, injection->sort->literal, injection->span);
        else
            buffer_printf(&out->text, "  %s = %s\n", sort->name->string, injection->sort->name->string);
    }
}

const Source *asdf_grammar_source(const Asdf *asdf) {
    Translation out = {asdf, .text.arena = asdf->arena};
    Sorts used = sorts_in_use(asdf);
    translation_mark(&out, asdf->header);
    buffer_add_string(&out.text, "module constructs\n\ncontext-free sorts");
    FOR_EACH (sort, &used)
        buffer_printf(&out.text, " %s", (*sort)->name->string);
    buffer_add_string(&out.text, "\n\ncontext-free start-symbols");
    FOR_EACH (sort, &used)
        if ((*sort)->is_syntax && (*sort)->constructs.count)
            buffer_printf(&out.text, " %s", (*sort)->name->string);
    buffer_add_string(&out.text, "\n\ncontext-free syntax\n");
    FOR_EACH (sort, &used)
        write_sort(&out, *sort);
    translation_mark(&out, asdf->header);
    buffer_add_string(&out.text, TOKENS);
    return translation_finish(&out, "grammar");
}
