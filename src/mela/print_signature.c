// The abstract syntax in the paper's terms: a product or list is a non-terminal, a constant a terminal, and a
// union a class. Every component of a non-terminal is a class, so some are made up.
#include "mela/signature.h"

typedef struct Sections {
    Buffer non_terminals;
    Buffer terminals;
    Buffer classes;
    Buffer made_up;
} Sections;

static const char *name_of(const MelaDomain *domain) {
    static const char *const PRIMITIVE[] = {[MELA_INT] = "INT", [MELA_BOOL] = "BOOL", [MELA_IDE] = "IDE"};
    return domain->kind <= MELA_IDE ? PRIMITIVE[domain->kind] : domain->name->string;
}

static bool is_class(const MelaDomain *domain) {
    return domain->kind == MELA_UNION || (domain->kind == MELA_ENUMERATION && domain->parts.count > 1);
}

static void add_non_terminal(Sections *sections, const MelaDomain *domain) {
    buffer_printf(&sections->non_terminals, "  %s =", name_of(domain));
    FOR_EACH (part, &domain->parts) {
        const char *component = name_of(part->domain);
        const char *prefix = is_class(part->domain) ? "" : part->name ? part->name->string : name_of(domain);
        buffer_printf(&sections->non_terminals, " %s%s", prefix, component);
        if (*prefix)
            buffer_printf(&sections->made_up, "  %s%s = %s\n", prefix, component, component);
    }
    buffer_add_string(&sections->non_terminals, domain->kind == MELA_LIST ? "*\n" : "\n");
}

static void add_class(Sections *sections, const MelaDomain *domain) {
    buffer_printf(&sections->classes, "  %s =", name_of(domain));
    FOR_EACH (part, &domain->parts) {
        buffer_printf(&sections->classes, " %s", part->domain ? name_of(part->domain) : part->name->string);
        if (!part->domain)
            buffer_printf(&sections->terminals, "  %s = {static}\n", part->name->string);
    }
    buffer_add_byte(&sections->classes, '\n');
}

void mela_print_signature(Context *context, Buffer *out, const MelaProgram *program) {
    Buffer empty = {.arena = context->arena};
    Sections sections = {empty, empty, empty, empty};
    FOR_EACH (each, &program->domains) {
        const MelaDomain *domain = *each;
        if (!domain->is_syntactic || domain->kind <= MELA_IDE)
            continue;
        if (is_class(domain))
            add_class(&sections, domain);
        else if (domain->kind == MELA_ENUMERATION)
            buffer_printf(&sections.terminals, "  %s = {static}\n", name_of(domain));
        else
            add_non_terminal(&sections, domain);
    }
    buffer_printf(out, "Non-terminal definitions\n%s\nTerminal definitions\n%s\nClass definitions\n%s%s",
                  buffer_string(&sections.non_terminals), buffer_string(&sections.terminals),
                  buffer_string(&sections.classes), buffer_string(&sections.made_up));
}
