// The equations as `.rules`. `evaluate : Exp -> Action` becomes the function `evaluate-Exp`, the variable
// `E+` becomes `_E-plus`, and an action becomes a term whose constructors are those of words.def.
#include "asdf/definition.h"

typedef struct Writer {
    Translation out;
    Buffer *text;
    Pieces tested; // a variable for each test of a sort that some equation needs
} Writer;

static void write_piece(Writer *writer, const Piece *piece);

static void write_function(Writer *writer, const SemanticFunction *function) {
    buffer_printf(writer->text, "%s-%s(", function->name->string,
                  function->parameters.items[0].sort->name->string);
}

static void write_variable(Writer *writer, const Piece *variable) {
    static const char *const ENDINGS[] = {
        [REPEAT_NOT] = "", [REPEAT_STAR] = "-star", [REPEAT_PLUS] = "-plus"};
    buffer_add_byte(writer->text, '_');
    buffer_add(writer->text, (Text){variable->text->string, variable->text->length - !!variable->repeat});
    buffer_add_string(writer->text, ENDINGS[variable->repeat]);
}

// The strings of `.rules` lack some escapes, so a text that needs any keeps its own.
static void write_token(Writer *writer, const Symbol *token) {
    Buffer quoted = {.arena = writer->text->arena};
    buffer_add_quoted(&quoted, symbol_text(token));
    if (!strpbrk(buffer_string(&quoted), "\\{}")) {
        buffer_add(writer->text, buffer_text(&quoted));
        return;
    }
    buffer_add_string(writer->text, QUOTED_TAG "(\"");
    for (size_t i = 0; i < quoted.length; i++)
        buffer_printf(writer->text, "%s%c", strchr("\\\"{}", quoted.bytes[i]) ? "\\" : "", quoted.bytes[i]);
    buffer_add_string(writer->text, "\")");
}

static void write_pieces(Writer *writer, const Pieces *pieces) {
    FOR_EACH (piece, pieces) {
        buffer_add_string(writer->text, piece == pieces->items ? "" : ", ");
        write_piece(writer, *piece);
    }
}

// A list at the end is the tail, which takes no copying.
static void write_list(Writer *writer, const Piece *list) {
    Pieces front = list->parts;
    const Piece *tail = front.count && VECTOR_LAST(&front)->repeat ? VECTOR_POP(&front) : NULL;
    bool is_bracketed = front.count || !tail;
    buffer_add_string(writer->text, is_bracketed ? "[" : "");
    write_pieces(writer, &front);
    if (tail) {
        buffer_add_string(writer->text, is_bracketed ? " | " : "");
        write_variable(writer, tail);
    }
    buffer_add_string(writer->text, is_bracketed ? "]" : "");
}

static void write_piece(Writer *writer, const Piece *piece) {
    context_guard_depth(writer->out.asdf->context, piece->span);
    switch (piece->kind) {
    case PIECE_VARIABLE:
        write_variable(writer, piece);
        buffer_add_string(writer->text, piece->repeat ? "..." : "");
        break;
    case PIECE_CONSTRUCT:
        buffer_printf(writer->text, "%s(", piece->construct->tag->string);
        write_pieces(writer, &piece->parts);
        buffer_add_byte(writer->text, ')');
        break;
    case PIECE_LIST: write_list(writer, piece); break;
    case PIECE_TOKEN: write_token(writer, piece->text); break;
    }
}

static void write_phrase(Writer *writer, const Phrase *phrase) {
    Buffer *text = writer->text;
    context_guard_depth(writer->out.asdf->context, phrase->span);
    if (phrase->word == WORD_MEANING) {
        write_function(writer, phrase->function);
        write_pieces(writer, &phrase->pieces);
        buffer_add_byte(text, ')');
        return;
    }
    buffer_add_string(text, WORDS[phrase->word].tag);
    buffer_add_byte(text, '(');
    if (WORDS[phrase->word].class == CLASS_NAMED)
        buffer_printf(text, "\"%s\", ", phrase->name->string);
    FOR_EACH (piece, &phrase->pieces) {
        buffer_printf(text, "\"%s\", ", (*piece)->sort->name->string);
        if ((*piece)->kind == PIECE_TOKEN)
            write_token(writer, (*piece)->text);
        else
            write_variable(writer, *piece);
    }
    FOR_EACH (operand, &phrase->operands) {
        buffer_add_string(text, operand == phrase->operands.items ? "" : ", ");
        write_phrase(writer, *operand);
    }
    buffer_add_byte(text, ')');
}

static void write_test_name(Writer *writer, const Piece *variable) {
    buffer_printf(writer->text, "is-%s-in-%s(", variable->sort->name->string, variable->place->name->string);
}

static void need_test(Writer *writer, const Piece *variable) {
    FOR_EACH (other, &writer->tested)
        if ((*other)->sort == variable->sort && (*other)->place == variable->place)
            return;
    VECTOR_PUSH(writer->text->arena, &writer->tested, variable);
}

// What a pattern of `.rules` cannot say: that a list is not empty, and that a tree is of a narrower sort.
static void write_conditions(Writer *writer, const Equation *equation) {
    const char *separator = "\n  where ";
    FOR_EACH (entry, &equation->variables) {
        const Piece *variable = *entry;
        bool is_narrower = variable->sort != variable->place;
        if (!is_narrower && variable->repeat != REPEAT_PLUS)
            continue;
        buffer_add_string(writer->text, separator);
        separator = ", ";
        if (is_narrower) {
            need_test(writer, variable);
            write_test_name(writer, variable);
        }
        write_variable(writer, variable);
        buffer_add_string(writer->text, is_narrower ? ") = 1" : " = [_ | _]");
    }
}

static void write_equation(Writer *writer, const Equation *equation) {
    translation_mark(&writer->out, equation->span);
    // Equations do not overlap, so their order only saves time.
    buffer_add_string(writer->text, equation->patterns.items[0]->kind == PIECE_VARIABLE ? "default " : "");
    write_function(writer, equation->function);
    write_pieces(writer, &equation->patterns);
    buffer_add_string(writer->text, ") =\n  ");
    write_phrase(writer, equation->action);
    write_conditions(writer, equation);
    buffer_add_string(writer->text, "\n\n");
    translation_mark(&writer->out, NO_SPAN);
}

static void write_wildcards(Writer *writer, uint32_t count) {
    for (uint32_t i = 0; i < count; i++)
        buffer_add_string(writer->text, i ? ", _" : "_");
    buffer_add_byte(writer->text, ')');
}

static void write_test(Writer *writer, const Piece *variable) {
    FOR_EACH (construct, &variable->sort->constructs) {
        if (!asdf_sort_has(variable->place, *construct))
            continue;
        write_test_name(writer, variable);
        buffer_printf(writer->text, "%s(", (*construct)->tag->string);
        write_wildcards(writer, (*construct)->fields.count);
        buffer_add_string(writer->text, ") = 1\n");
    }
    write_test_name(writer, variable);
    buffer_add_string(writer->text, "_) = 0\n\n");
}

const Source *asdf_rules_source(const Asdf *asdf) {
    Writer writer = {.out = {asdf, .text.arena = asdf->arena}, .text = &writer.out.text};
    translation_mark(&writer.out, NO_SPAN);
    buffer_add_string(writer.text, "module constructs\n\n");
    translation_mark(&writer.out, asdf->header);
    buffer_add_string(writer.text, "start action\n\n");
    translation_mark(&writer.out, NO_SPAN);
    FOR_EACH (function, &asdf->functions) {
        if (!asdf_can_start(*function))
            continue;
        buffer_printf(writer.text, "action((\"%s\", tree)) = ", (*function)->name->string);
        write_function(&writer, *function);
        buffer_add_string(writer.text, "tree)\n");
    }
    buffer_add_string(writer.text, "action(_) = FAIL()\n\n");
    FOR_EACH (function, &asdf->functions) {
        FOR_EACH (equation, &(*function)->equations)
            write_equation(&writer, *equation);
        if ((*function)->equations.count)
            continue;
        // Its sort has no constructs, but others may call it.
        write_function(&writer, *function);
        write_wildcards(&writer, (*function)->parameters.count);
        buffer_add_string(writer.text, " = FAIL()\n\n");
    }
    FOR_EACH (variable, &writer.tested)
        write_test(&writer, *variable);
    return translation_finish(&writer.out, "rules");
}
