// Finds the form that a call fits. The sugar has tables of its own, and every other form comes from
// operations.def or primitives.def.
#include "roger/sugar.h"

static const char *core_shape(Reader *reader, const char *operands, RogerImmediate immediate) {
    Buffer shape = {.arena = reader->scratch};
    for (const char *kind = operands; *kind && *kind != '*'; kind++) {
        buffer_add_byte(&shape, kind[1] == '*' ? '*'
                                : *kind == 'T' ? ARGUMENT_STRING
                                : *kind == 'N' ? ARGUMENT_NUMBER
                                               : ARGUMENT_EXPRESSION);
        if (kind == operands && immediate == IMMEDIATE_CONTINUATION)
            buffer_add_byte(&shape, ARGUMENT_CONTINUATION);
    }
    if (immediate == IMMEDIATE_LINK)
        buffer_add_byte(&shape, ARGUMENT_LINK);
    if (immediate == IMMEDIATE_INTEGER)
        buffer_add_byte(&shape, ARGUMENT_NUMBER);
    if (immediate == IMMEDIATE_STRING || immediate == IMMEDIATE_NAME)
        buffer_add_byte(&shape, ARGUMENT_STRING);
    return buffer_string(&shape);
}

typedef VECTOR(Form) Forms;

static void add_form(Reader *reader, Form form) {
    uint64_t key = map_key(context_symbol(reader->context, form.name));
    if (!map_get(&reader->forms_by_name, key)) {
        map_put(reader->scratch, &reader->forms_by_name, key, ARENA_NEW(reader->scratch, Forms));
        VECTOR_PUSH(reader->scratch, &reader->form_names, form.name);
    }
    Forms *forms = map_get(&reader->forms_by_name, key);
    VECTOR_PUSH(reader->scratch, forms, form);
}

void forms_define(Reader *reader) {
    for (RogerOperation i = 0; i < ROGER_OPERATION_COUNT; i++) {
        const RogerOperationInfo *info = &ROGER_OPERATIONS[i];
        if (info->name)
            add_form(reader,
                     (Form){info->name, core_shape(reader, info->operands, info->immediate), .operation = i});
    }
    for (Primitive i = 0; i < PRIMITIVE_COUNT; i++)
        add_form(reader,
                 (Form){PRIMITIVES[i].name, core_shape(reader, PRIMITIVES[i].parameters, IMMEDIATE_NONE),
                        .operation = ROGER_PRIMITIVE, .primitive = i});
    const Form *const tables[] = {FORMS_DATA, FORMS_CONTROL, FORMS_DELIMITED};
    for (size_t i = 0; i < COUNT_OF(tables); i++)
        for (const Form *form = tables[i]; form->name; form++)
            add_form(reader, *form);
}

static bool fits(const char *shape, const Arguments *arguments) {
    FOR_EACH (argument, arguments) {
        ArgumentKind wanted = *shape == '*' ? ARGUMENT_EXPRESSION : (ArgumentKind)*shape++;
        bool takes_capitals = wanted == ARGUMENT_EXPRESSION || wanted == ARGUMENT_LINK;
        if (argument->kind != wanted && !(argument->kind == ARGUMENT_CAPITALS && takes_capitals))
            return false;
    }
    return !*shape || *shape == '*';
}

static void settle_capitals(Reader *reader, const char *shape, Arguments *arguments) {
    FOR_EACH (argument, arguments) {
        if (argument->kind == ARGUMENT_CAPITALS && *shape == ARGUMENT_LINK) {
            argument->kind = ARGUMENT_LINK;
            argument->number = labels_named(reader, &reader->links, argument->text, argument->span);
        } else if (argument->kind == ARGUMENT_CAPITALS) {
            argument->kind = ARGUMENT_EXPRESSION;
            argument->node = reader_block_label(reader, argument->text, argument->span);
        }
        shape += *shape != '*';
    }
}

Node forms_admit(Reader *reader, Node node) {
    const char *flaw = roger_admit(reader->program, node);
    if (flaw)
        scanner_error(&reader->scanner, node->span, "%s", flaw);
    return node;
}

// A string or number is the node's immediate if it has one, and otherwise an operand that is written out.
static Node expand_core(Reader *reader, const Form *form, const Call *call) {
    RogerProgram *program = reader->program;
    RogerImmediate takes = ROGER_OPERATIONS[form->operation].immediate;
    int64_t immediate = form->primitive;
    FOR_EACH (argument, &call->arguments) {
        bool is_string = argument->kind == ARGUMENT_STRING;
        if (is_string)
            argument->number = roger_name_index(
                program, takes == IMMEDIATE_STRING ? &program->strings : &program->names, argument->text);
        if (!argument->node && takes == IMMEDIATE_NONE)
            argument->node =
                ROGER_LEAF(program, is_string ? ROGER_TAG : ROGER_INTEGER, argument->number, argument->span);
        else if (!argument->node)
            immediate = argument->number;
    }
    return forms_admit(reader, with_arguments(reader, form->operation, immediate, call->span, NULL,
                                              call->arguments.items, call->arguments.count, NULL));
}

static void describe_form(Buffer *out, const Form *form) {
    static const char LETTERS[] = "epkcnsh*";
    static const char *const WORDS[] = {"e", "[path]", "&Link", "$label", "number", "\"text\"", "'c'", "..."};
    bool is_record = !strcmp(form->name, "new{}");
    buffer_printf(out, "%s%c", is_record ? "new" : form->name, is_record ? '{' : '(');
    for (const char *letter = form->shape; *letter; letter++)
        buffer_printf(out, "%s%s", letter == form->shape ? "" : ", ",
                      WORDS[strchr(LETTERS, *letter) - LETTERS]);
    buffer_add_byte(out, is_record ? '}' : ')');
}

static void report_misfit(Reader *reader, const Call *call, const Forms *forms) {
    Buffer message = {.arena = reader->scratch};
    bool takes_number = false;
    FOR_EACH (form, forms) {
        buffer_add_string(&message, form == forms->items ? "" : form == &VECTOR_LAST(forms) ? " or " : ", ");
        describe_form(&message, form);
        takes_number |= strchr(form->shape, ARGUMENT_NUMBER) != NULL;
    }
    FOR_EACH (argument, &call->arguments)
        if (argument->kind == ARGUMENT_NUMBER && !takes_number)
            scanner_error(&reader->scanner, argument->span,
                          "a bare number is no expression; write iload(%lld)", (long long)argument->number);
    scanner_error(&reader->scanner, call->span, "wrong operands: expected %s", buffer_string(&message));
}

static void report_unknown(Reader *reader, const Call *call) {
    const char *name = call->name->string;
    Span span = {call->span.source, call->span.start, call->span.start + call->name->length};
    Suggestion suggestion = {.wanted = name};
    FOR_EACH (candidate, &reader->form_names)
        suggestion_offer(&suggestion, *candidate);
    if (suggestion.best)
        scanner_error(&reader->scanner, span, "unknown operation `%s`; did you mean `%s`?", name,
                      suggestion.best);
    else
        scanner_error(&reader->scanner, span, "unknown operation `%s`", name);
}

const RogerNode *forms_expand(Reader *reader, Call *call, bool as_value) {
    const Forms *forms = map_get(&reader->forms_by_name, map_key(call->name));
    if (!forms) {
        report_unknown(reader, call);
        return NULL;
    }
    FOR_EACH (form, forms) {
        if (!fits(form->shape, &call->arguments))
            continue;
        settle_capitals(reader, form->shape, &call->arguments);
        Node node = form->expand
                        ? form->expand(reader, call->span, call->arguments.items, call->arguments.count)
                        : expand_core(reader, form, call);
        if (as_value && roger_role(node) != ROLE_VALUE)
            scanner_error(&reader->scanner, call->span, "`%s` is an instruction: it has no value",
                          form->name);
        if (!as_value && roger_role(node) == ROLE_VALUE)
            scanner_error(&reader->scanner, call->span,
                          "this is an expression; assign it to a register: r0 <- ...");
        return reader->scanner.failed ? NULL : node;
    }
    report_misfit(reader, call, forms);
    return NULL;
}
