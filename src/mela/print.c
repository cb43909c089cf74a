// Prints a program as MELA. Injections are left implicit, as the paper leaves them.
#include "mela/alpha.h"
#include "term/integer.h"

// A list that has passed FULL_LINE goes on below. Indentation stops growing, so that the text stays linear.
enum { FULL_LINE = 80, DEEPEST_INDENT = 60, INDENT = 2 };

typedef struct Printer {
    Context *context;
    Buffer *out;
    size_t line_start;
    const Symbol **names; // of the function's variables
} Printer;

static void print(Printer *printer, const MelaExpression *expression, MelaNotation loosest, size_t indent);

static void new_line(Printer *printer, size_t indent) {
    buffer_add_byte(printer->out, '\n');
    printer->line_start = printer->out->length;
    buffer_printf(printer->out, "%*s", (int)(indent < DEEPEST_INDENT ? indent : DEEPEST_INDENT), "");
}

static size_t column(const Printer *printer) {
    return printer->out->length - printer->line_start;
}

static const MelaExpression *without_injections(const MelaExpression *expression) {
    while (expression->form == MELA_INJECTION)
        expression = expression->operands.items[0];
    return expression;
}

static MelaNotation notation_of(const MelaExpression *expression) {
    expression = without_injections(expression);
    switch (expression->form) {
    case MELA_IF:
    case MELA_LET:
    case MELA_LETREC:
    case MELA_LETCASE: return NOTATION_STRUCTURE;
    case MELA_OPERATION: return MELA_OPERATIONS[expression->operation].notation;
    case MELA_PROJECTION: return NOTATION_PREFIX;
    default: return NOTATION_CALLED;
    }
}

static void print_declaration(Printer *printer, const MelaDomain *domain, const MelaVariable *variable) {
    buffer_printf(printer->out, "%s: %s", domain->name->string, printer->names[variable->number]->string);
}

static void print_parameters(Printer *printer, const MelaVariables *parameters) {
    buffer_add_string(printer->out, " (");
    FOR_EACH (parameter, parameters) {
        buffer_add_string(printer->out, parameter == parameters->items ? "" : "; ");
        print_declaration(printer, (*parameter)->domain, *parameter);
    }
    buffer_add_byte(printer->out, ')');
}

static void print_simple(Printer *printer, const MelaExpression *expression, size_t indent) {
    print(printer, expression, NOTATION_DISJUNCTION, indent);
}

// After a word that introduces it: on the same line if it is simple.
static void print_branch(Printer *printer, const MelaExpression *expression, size_t indent) {
    if (notation_of(expression) == NOTATION_STRUCTURE)
        new_line(printer, indent + INDENT);
    else
        buffer_add_byte(printer->out, ' ');
    print(printer, expression, NOTATION_STRUCTURE, indent + INDENT);
}

// `opener`, the operands from `first` on, and `closer`.
static void print_list(Printer *printer, const char *opener, const MelaExpression *expression, uint32_t first,
                       char closer, size_t indent) {
    buffer_add_string(printer->out, opener);
    for (uint32_t i = first; i < expression->operands.count; i++) {
        bool is_full = i != first && column(printer) > FULL_LINE;
        buffer_add_string(printer->out, i == first ? "" : is_full ? "," : ", ");
        if (is_full)
            new_line(printer, indent + INDENT);
        print_simple(printer, expression->operands.items[i], indent + INDENT);
    }
    buffer_add_byte(printer->out, closer);
}

static void print_bracket(Printer *printer, const MelaExpression *expression, size_t indent) {
    Buffer *out = printer->out;
    const MelaDomain *domain = expression->domain;
    buffer_printf(out, "[%s|", domain->name->string);
    if (expression->form == MELA_CONSTANT) {
        buffer_printf(out, " %s]", domain->parts.items[expression->index].name->string);
    } else if (expression->form == MELA_LAMBDA) {
        buffer_add_string(out, " lambda");
        print_parameters(printer, &expression->variables);
        buffer_add_string(out, " .");
        print_branch(printer, expression->operands.items[0], indent);
        buffer_add_byte(out, ']');
    } else {
        const char *opener = expression->form == MELA_ERROR ? " Error "
                             : expression->operands.count   ? " "
                                                            : "";
        print_list(printer, opener, expression, 0, ']', indent);
    }
}

static void print_operation(Printer *printer, const MelaExpression *expression, size_t indent) {
    const MelaOperationInfo *info = &MELA_OPERATIONS[expression->operation];
    MelaExpression *const *operands = expression->operands.items;
    if (info->notation == NOTATION_CALLED) {
        buffer_add_string(printer->out, info->spelling);
        print_list(printer, " (", expression, 0, ')', indent);
    } else if (expression->operands.count == 1) {
        buffer_printf(printer->out, "%s ", info->spelling);
        print(printer, operands[0], info->notation, indent);
    } else {
        // As in the paper, a projection beside an operator gets parentheses that it does not need.
        bool to_right = info->notation == NOTATION_CONSTRUCTION;
        for (uint32_t i = 0; i < 2; i++) {
            if (i)
                buffer_printf(printer->out, " %s ", info->spelling);
            bool is_projection = without_injections(operands[i])->form == MELA_PROJECTION;
            print(printer, operands[i], is_projection ? NOTATION_CALLED : info->notation + (i != to_right),
                  indent);
        }
    }
}

static void print_if(Printer *printer, const MelaExpression *expression, size_t indent) {
    MelaExpression *const *operands = expression->operands.items;
    buffer_add_string(printer->out, "if ");
    print_simple(printer, operands[0], indent);
    new_line(printer, indent);
    buffer_add_string(printer->out, "then");
    print_branch(printer, operands[1], indent);
    new_line(printer, indent);
    bool is_chain = without_injections(operands[2])->form == MELA_IF;
    buffer_add_string(printer->out, is_chain ? "else " : "else");
    if (is_chain)
        print(printer, operands[2], NOTATION_STRUCTURE, indent);
    else
        print_branch(printer, operands[2], indent);
}

// As far as `in`, for the first `count` variables.
static void print_bindings(Printer *printer, const char *keyword, const MelaExpression *expression,
                           uint32_t count, size_t indent) {
    buffer_add_string(printer->out, keyword);
    size_t inner = indent + strlen(keyword);
    for (uint32_t i = 0; i < count; i++) {
        if (i) {
            buffer_add_byte(printer->out, ';');
            new_line(printer, inner);
        }
        print_declaration(printer, expression->operands.items[i]->domain, expression->variables.items[i]);
        buffer_add_string(printer->out, " = ");
        print_simple(printer, expression->operands.items[i], inner);
    }
    buffer_add_string(printer->out, " in");
}

static void print_letcase(Printer *printer, const MelaExpression *expression, size_t indent) {
    print_bindings(printer, "letcase ", expression, 1, indent);
    for (uint32_t i = 0; i < expression->variables.count; i++) {
        buffer_add_string(printer->out, i ? ";" : "");
        new_line(printer, indent + INDENT);
        buffer_printf(printer->out, "%s =>", expression->variables.items[i]->domain->name->string);
        print_branch(printer, expression->operands.items[i + 1], indent + INDENT);
    }
}

static void print_form(Printer *printer, const MelaExpression *expression, size_t indent) {
    Buffer *out = printer->out;
    MelaExpression *const *operands = expression->operands.items;
    switch (expression->form) {
    case MELA_NUMBER: integer_print(out, expression->number); break;
    case MELA_TRUTH: buffer_add_string(out, expression->index ? "true" : "false"); break;
    case MELA_IDENTIFIER: buffer_add_quoted(out, symbol_text(expression->text)); break;
    case MELA_VARIABLE: buffer_add_string(out, printer->names[expression->variable->number]->string); break;
    case MELA_OPERATION: print_operation(printer, expression, indent); break;
    case MELA_PROJECTION:
        buffer_printf(out, "%s -> ", operands[0]->domain->parts.items[expression->index].name->string);
        print(printer, operands[0], NOTATION_PREFIX, indent);
        break;
    case MELA_CALL:
        buffer_add_string(out, expression->function->name->string);
        print_list(printer, " (", expression, 0, ')', indent);
        break;
    case MELA_APPLY:
        print(printer, operands[0], NOTATION_CALLED, indent);
        print_list(printer, " (", expression, 1, ')', indent);
        break;
    case MELA_IF: print_if(printer, expression, indent); break;
    case MELA_LET:
    case MELA_LETREC:
        print_bindings(printer, expression->form == MELA_LET ? "let " : "letrec ", expression,
                       expression->variables.count, indent);
        new_line(printer, indent);
        print(printer, VECTOR_LAST(&expression->operands), NOTATION_STRUCTURE, indent);
        break;
    case MELA_LETCASE: print_letcase(printer, expression, indent); break;
    default: print_bracket(printer, expression, indent);
    }
}

static void print(Printer *printer, const MelaExpression *expression, MelaNotation loosest, size_t indent) {
    context_guard_depth(printer->context, expression->span);
    bool is_enclosed = notation_of(expression) < loosest;
    buffer_add_string(printer->out, is_enclosed ? "(" : "");
    print_form(printer, without_injections(expression), is_enclosed ? column(printer) : indent);
    buffer_add_string(printer->out, is_enclosed ? ")" : "");
}

// Marks the domains whose values are printed along with this one's.
static void mark_printed(Context *context, const MelaDomain *domain, bool *is_printed) {
    context_guard_depth(context, domain->span);
    if (is_printed[domain->number])
        return;
    is_printed[domain->number] = true;
    FOR_EACH (part, &domain->parts)
        if (part->domain && !domain->shown)
            mark_printed(context, part->domain, is_printed);
}

// `shown` is said only where it makes a difference.
static void print_domains(Printer *printer, const MelaProgram *program, bool is_syntactic,
                          const bool *is_printed) {
    Buffer *out = printer->out;
    size_t start = out->length;
    FOR_EACH (place, &program->domains) {
        const MelaDomain *domain = *place;
        if (domain->kind <= MELA_IDE || domain->is_syntactic != is_syntactic)
            continue;
        const char *heading = out->length != start ? "" : is_syntactic ? "synt dom\n" : "sem dom\n";
        buffer_printf(out, "%s  %s = ", heading, domain->name->string);
        mela_print_definition(out, domain);
        if (domain->shown && is_printed[domain->number]) {
            buffer_add_string(out, " shown ");
            buffer_add_quoted(out, symbol_text(domain->shown));
        }
        buffer_add_byte(out, '\n');
    }
    buffer_add_string(out, out->length == start ? "" : "\n");
}

void mela_print(Context *context, Buffer *out, const MelaProgram *program) {
    Printer printer = {.context = context, .out = out};
    bool *is_printed = ARENA_ARRAY(context->arena, bool, program->domains.count);
    const MelaFunction *entry = mela_find_function(program, "main");
    if (!entry || entry->parameters.count)
        entry = mela_find_tree_function(program);
    if (entry)
        mark_printed(context, entry->result, is_printed);
    print_domains(&printer, program, true, is_printed);
    print_domains(&printer, program, false, is_printed);

    NameSupply taken = {0};
    FOR_EACH (function, &program->functions)
        name_supply_take(context->arena, &taken, (*function)->name);
    buffer_add_string(out, program->functions.count ? "functions" : "");
    FOR_EACH (place, &program->functions) {
        const MelaFunction *function = *place;
        printer.names = mela_choose_names(context, &taken, function);
        new_line(&printer, INDENT);
        buffer_add_string(out, function->name->string);
        print_parameters(&printer, &function->parameters);
        buffer_printf(out, ": %s <=", function->result->name->string);
        new_line(&printer, INDENT + INDENT);
        print(&printer, function->body, NOTATION_STRUCTURE, INDENT + INDENT);
        buffer_add_byte(out, '\n');
    }
}
