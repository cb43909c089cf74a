// Resolves the names in the definitions of domains, and checks the rules of their composition.
#include <strings.h>

#include "mela/loader.h"

static MelaDomain *find_primitive(const Loader *loader, const Symbol *name) {
    MelaDomain *const *domains = loader->program->domains.items;
    for (MelaDomainKind kind = MELA_INT; kind <= MELA_IDE; kind++)
        if (!strcasecmp(name->string, domains[kind]->name->string))
            return domains[kind];
    return NULL;
}

MelaDomain *mela_find_domain(const Loader *loader, const Symbol *name) {
    MelaDomain *domain = map_get(&loader->domains, name->id);
    return domain ? domain : find_primitive(loader, name);
}

MelaDomain *mela_resolve_domain(Loader *loader, Name name) {
    MelaDomain *domain = mela_find_domain(loader, name.symbol);
    if (domain)
        return domain;
    Suggestion suggestion = {.wanted = name.symbol->string};
    if (loader_suggests(loader))
        FOR_EACH (candidate, &loader->program->domains)
            suggestion_offer(&suggestion, (*candidate)->name->string);
    loader_error(loader, name.span, "unknown domain `%s`%s", name.symbol->string,
                 suggestion_hint(loader->arena, &suggestion));
    return loader->unknown;
}

const MelaPart *mela_find_part(const Loader *loader, const MelaDomain *domain, const Symbol *name) {
    const MapEntry *entry = map_find(&loader->parts, map_pair(domain->number, name->id));
    return entry ? &domain->parts.items[entry->number] : NULL;
}

static const Symbol *part_name(const MelaPart *part) {
    return part->name ? part->name : part->domain->name;
}

const char *mela_describe(const Loader *loader, const MelaDomain *domain) {
    enum { LONGEST_DEFINITION = 60 };
    Buffer definition = {.arena = loader->arena};
    if (domain->kind > MELA_IDE && domain->parts.count < LONGEST_DEFINITION)
        mela_print_definition(&definition, domain);
    if (!definition.length || definition.length > LONGEST_DEFINITION)
        return string_format(loader->arena, "`%s`", domain->name->string);
    return string_format(loader->arena, "`%s = %s`", domain->name->string, buffer_string(&definition));
}

void mela_report_no_part(Loader *loader, const MelaDomain *domain, Name name, const char *what) {
    Suggestion suggestion = {.wanted = name.symbol->string};
    if (loader_suggests(loader))
        FOR_EACH (part, &domain->parts)
            suggestion_offer(&suggestion, part_name(part)->string);
    loader_error(loader, name.span, "`%s` is no %s of %s%s", name.symbol->string, what,
                 mela_describe(loader, domain), suggestion_hint(loader->arena, &suggestion));
}

void mela_report_twice(Loader *loader, Name name, Span first, const char *what) {
    loader_error(loader, name.span, "the %s `%s` appears twice", what, name.symbol->string);
    report_note(loader->context, first, "the first is here");
}

static void declare(Loader *loader, MelaDomain *domain) {
    const MelaDomain *earlier = mela_find_domain(loader, domain->name);
    if (!earlier)
        map_put(loader->arena, &loader->domains, domain->name->id, domain);
    else if (earlier->kind <= MELA_IDE)
        loader_error(loader, domain->span, "`%s` is a primitive domain, and cannot be defined",
                     domain->name->string);
    else
        mela_report_twice(loader, (Name){domain->name, domain->span}, earlier->span, "domain");
}

static MelaDomain *resolve_mention(Loader *loader, const MelaDomain *whole, Name name) {
    MelaDomain *part = mela_resolve_domain(loader, name);
    if (whole->is_syntactic && !part->is_syntactic)
        loader_error(loader, name.span, "the syntactic domain `%s` cannot use the semantic domain `%s`",
                     whole->name->string, part->name->string);
    if (whole->kind != MELA_UNION || part->kind != MELA_UNION)
        return part;
    loader_error(loader, name.span,
                 "`%s` is a union, and so cannot be an addend; list its addends, or wrap it in a product",
                 part->name->string);
    return loader->unknown;
}

static void index_parts(Loader *loader, MelaDomain *domain, const char *what) {
    FOR_EACH (part, &domain->parts) {
        if (!part->name && part->domain == loader->unknown)
            continue;
        const Symbol *name = part_name(part);
        const MelaPart *earlier = mela_find_part(loader, domain, name);
        if (!earlier) {
            map_entry(loader->arena, &loader->parts, map_pair(domain->number, name->id))->number =
                (uint64_t)(part - domain->parts.items);
            continue;
        }
        mela_report_twice(loader, (Name){name, part->span}, earlier->span, what);
        if (!part->name)
            part->domain = loader->unknown;
    }
}

static void check_domain(Loader *loader, const DomainText *text) {
    static const char *const PART_NAMES[MELA_FUNCTION_SPACE + 1] = {
        [MELA_ENUMERATION] = "constant", [MELA_UNION] = "addend", [MELA_PRODUCT] = "projector"};
    MelaDomain *domain = text->domain;
    if (domain->is_syntactic && domain->kind >= MELA_STORE)
        loader_error(loader, domain->span, "a syntactic domain cannot be a %s; move `%s` to `sem dom`",
                     domain->kind == MELA_STORE ? "store" : "function space", domain->name->string);
    for (uint32_t i = 0; i < text->mentions.count; i++)
        *(i < domain->parts.count ? &domain->parts.items[i].domain : &domain->result) =
            resolve_mention(loader, domain, text->mentions.items[i]);
    const MelaDomain *keys = domain->parts.count ? domain->parts.items->domain : NULL;
    if (domain->kind == MELA_STORE && keys && keys != loader->unknown && keys->kind != MELA_INT &&
        keys->kind != MELA_IDE)
        loader_error(loader, domain->parts.items->span, "the keys of a store are Int or Ide, not `%s`",
                     keys->name->string);
    if (PART_NAMES[domain->kind])
        index_parts(loader, domain, PART_NAMES[domain->kind]);
}

void mela_check_domains(Loader *loader) {
    FOR_EACH (text, &loader->domain_texts)
        declare(loader, text->domain);
    FOR_EACH (text, &loader->domain_texts)
        check_domain(loader, text);
}
