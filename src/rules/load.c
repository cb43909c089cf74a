// Modules and their declarations. Loading goes over all the modules three times: for their imports, for their
// judgement forms, and for the rest. The last two go in order of precedence, importers first.
#include "base/coverage.h"
#include "rules/parser.h"

typedef struct Unit {
    Parser parser;
    Map judgement_ends; // from the token where a judgement's declaration starts to the one after it
} Unit;

static const char *const BUILT_IN_TESTS[] = {"=", "!=", "<", "<=", ">", ">=", "in"};
static const char *const SECTION_WORDS[] = {"imports", "judgement", "start",   "rule", "labels",  "namespace",
                                            "context", "grammar",   "default", "sort", "function"};

static void add_built_in_forms(Context *context, Arena *arena, RuleSet *set) {
    for (size_t i = 0; i < COUNT_OF(BUILT_IN_TESTS); i++) {
        Relation *test = ARENA_NEW(arena, Relation);
        test->name = context_symbol(context, BUILT_IN_TESTS[i]);
        VECTOR_PUSH(arena, &test->form, (FormPart){.is_position = true});
        VECTOR_PUSH(arena, &test->form, (FormPart){.word = test->name});
        VECTOR_PUSH(arena, &test->form, (FormPart){.is_position = true, .index = 1});
        rules_add_form(arena, set, test);
    }
}

static bool sees_module_name(const Scanner *scanner) {
    for (size_t i = 0; i < COUNT_OF(SECTION_WORDS); i++)
        if (module_sees_word(scanner, SECTION_WORDS[i]))
            return false;
    Scanner after = *scanner;
    return scanner_name(&after) && scanner_peek(&after, 0) != '(';
}

// module = "module" name ("imports" name+ | "grammar" grammar)* declaration*
static Unit *read_unit(ModuleSet *modules, Module *module, Parser blank) {
    Unit *unit = ARENA_NEW(blank.scratch, Unit);
    RuleSet *set = blank.set;
    unit->parser = blank;
    unit->parser.scanner = scanner_start(blank.context, module->source, STATUS_DEFINITION, "-'");
    Scanner *scanner = &unit->parser.scanner;
    uint32_t start = scanner->offset;
    module_read_header(modules, module, scanner);
    if (!set->span.source)
        set->span = scanner_since(scanner, start);
    for (;;) {
        if (scanner_accept(scanner, "grammar")) {
            rules_read_grammar(&unit->parser, module);
        } else if (scanner_accept(scanner, "imports")) {
            do
                module_read_import(modules, module, scanner);
            while (sees_module_name(scanner));
        } else {
            break;
        }
    }
    rules_tokenise(&unit->parser);
    return unit;
}

// part = "out"? position | word | symbol
static void parse_form_part(Parser *parser, Relation *judgement) {
    Span start = parser_peek(parser, 0)->span;
    bool is_output = parser_accept(parser, "out");
    const Token *token = parser_peek(parser, 0);
    bool is_first = !judgement->form.count;
    FormPart part = {token->text, rules_sees_sort_name(parser), .is_output = is_output};
    if (part.is_position) {
        part.sort = rules_parse_position_sort(parser);
        part.word = part.sort->name ? part.sort->name : part.sort->parts.items[0]->name;
        part.index = is_output ? judgement->output_count++ : judgement->input_count++;
        if (!is_first && VECTOR_LAST(&judgement->form).is_position)
            scanner_error(&parser->scanner, token->span,
                          "two positions need a word or a symbol between them");
        if (judgement->input_count + judgement->output_count > MOST_POSITIONS)
            scanner_error(&parser->scanner, token->span, "a judgement may have at most %d positions",
                          MOST_POSITIONS);
    } else if (is_output || !token_is_word(token)) {
        rules_expected(parser, is_output ? "a sort, with a capital letter" : "a sort, a word or a symbol");
    } else if (rules_is_operator(token) || token_is(token, "else") || token_is(token, "rule") ||
               (is_first &&
                (rules_is_premise_keyword(token) || token_is(token, "(") || token_is(token, "[")))) {
        scanner_error(&parser->scanner, token->span,
                      "`%s` already has a meaning in this place; choose another word or symbol",
                      token->text->string);
    }
    if (!part.is_position)
        parser_take(parser);
    part.span = parser_since(parser, start);
    VECTOR_PUSH(parser->arena, &judgement->form, part);
}

static const FormPart *parse_position(Parser *parser, const Relation *judgement) {
    const Token *sort = rules_expect_kind(parser, TOKEN_CAPITALISED, "the sort of a position");
    const FormPart *found = NULL;
    uint32_t count = 0;
    FOR_EACH (part, &judgement->form) {
        if (part->is_position && part->word == sort->text) {
            found = part;
            count++;
        }
    }
    if (count != 1)
        scanner_error(&parser->scanner, sort->span, "the judgement has %s position `%s`",
                      count ? "more than one" : "no", sort->text->string);
    return found;
}

static void add_judgement(Parser *parser, Relation *judgement) {
    if (judgement->form.count < 2 || !(judgement->input_count + judgement->output_count))
        scanner_error(&parser->scanner, judgement->span,
                      "a judgement needs a position, named by a capitalised sort, and a word or a symbol");
    const Relation *other =
        parser->scanner.failed ? NULL : rules_add_form(parser->arena, parser->set, judgement);
    if (other)
        scanner_error(&parser->scanner, judgement->span, "there is already a %sjudgement of this form",
                      other->name ? "built-in " : "");
    if (other && !other->name)
        report_note(parser->context, other->span, "it is declared here");
}

// judgement = "start"? "judgement" part+ line-break ("attach" Sort "to" Sort)?
static void parse_judgement(Parser *parser) {
    bool is_start = parser_accept(parser, "start");
    parser_take(parser);
    Relation *judgement = ARENA_NEW(parser->arena, Relation);
    Span start = parser_peek(parser, 0)->span;
    do
        parse_form_part(parser, judgement);
    while (!parser_peek(parser, 0)->starts_line && !parser_sees(parser, "attach"));
    judgement->span = parser_since(parser, start);
    if (parser_accept(parser, "attach")) {
        judgement->attached_type = parse_position(parser, judgement);
        rules_expect(parser, "to");
        judgement->attached_to = parse_position(parser, judgement);
    }
    if (is_start && judgement->input_count != 1)
        scanner_error(&parser->scanner, judgement->span, "a start judgement has one input: the program");
    if (is_start && !parser->set->start && !parser->set->start_function.name)
        parser->set->start = judgement;
    add_judgement(parser, judgement);
}

// start = "start" function, on a line of its own
static bool sees_start(const Parser *parser) {
    return parser_sees(parser, "start") && parser_peek(parser, 0)->starts_line &&
           parser_peek(parser, 1)->kind == TOKEN_NAME && parser_peek(parser, 2)->starts_line;
}

static void parse_start(Parser *parser) {
    parser_take(parser);
    const Token *name = parser_take(parser);
    if (!parser->set->start && !parser->set->start_function.name)
        parser->set->start_function = (NameUse){name->text, name->span};
}

static void parse_judgements(Unit *unit) {
    Parser *parser = &unit->parser;
    while (parser_peek(parser, 0)->kind != TOKEN_END) {
        uint32_t start = parser->next;
        bool is_judgement = token_is(parser_peek(parser, parser_sees(parser, "start")), "judgement");
        if (is_judgement || sees_start(parser)) {
            (is_judgement ? parse_judgement : parse_start)(parser);
            map_entry(parser->scratch, &unit->judgement_ends, start)->number = parser->next;
        } else {
            parser_take(parser);
        }
    }
    parser->next = 0;
}

// labels = "labels" Label+
static void parse_labels(Parser *parser) {
    do {
        const Token *label = rules_expect_kind(parser, TOKEN_CAPITALISED, "a label");
        VECTOR_PUSH(parser->arena, &parser->set->labels, label->text);
    } while (parser_accept(parser, ",") || parser_peek(parser, 0)->kind == TOKEN_CAPITALISED);
}

// namespace = "namespace" Namespace string? ("via" policy)?
static void parse_namespace(Parser *parser) {
    const Token *name = rules_expect_kind(parser, TOKEN_CAPITALISED, "a namespace, with a capital letter");
    Namespace *declared = ARENA_NEW(parser->arena, Namespace);
    *declared = (Namespace){name->text, "name", NULL, name->span};
    if (parser_peek(parser, 0)->kind == TOKEN_STRING)
        declared->noun = parser_take(parser)->text->string;
    if (parser_accept(parser, "via")) {
        declared->policy = rules_parse_policy(parser);
    } else {
        Policy *policy = policy_new(parser->arena);
        policy_finish(policy, EMPTY_PATH);
        declared->policy = policy;
    }
    VECTOR_PUSH(parser->arena, &parser->set->namespaces, declared);
}

// context = "context" name "=" expression
static void parse_context(Parser *parser) {
    const Token *name = rules_expect_kind(parser, TOKEN_NAME, "a name");
    rules_expect(parser, "=");
    Parameter *parameter = ARENA_NEW(parser->arena, Parameter);
    *parameter = (Parameter){name->text, rules_parse_expression(parser), name->span};
    VECTOR_PUSH(parser->arena, &parser->set->parameters, parameter);
}

static bool sees_bar_in_rule(const Parser *parser) {
    for (uint32_t ahead = 0;; ahead++) {
        const Token *token = parser_peek(parser, ahead);
        if (token->kind == TOKEN_BAR || token->kind == TOKEN_END || token_is(token, "rule"))
            return token->kind == TOKEN_BAR;
    }
}

// The premises of a group are the rule's own, as if they stood above a bar.
static void parse_condition(Parser *parser, Rule *rule) {
    bool is_group = parser_sees(parser, "{");
    Premise *condition = rules_parse_premise(parser);
    PremiseVector alone = {&condition, 1, 1};
    FOR_EACH (premise, is_group && condition->kind == PREMISE_GROUP && !condition->otherwise
                           ? &condition->body
                           : &alone)
        VECTOR_PUSH(parser->arena, &rule->premises, *premise);
}

// conclusion = formula ("where" premise ("," premise)*)?
// An equation becomes its call, with the right side for an output.
static void parse_conclusion(Parser *parser, Rule *rule) {
    Premise *conclusion = rules_parse_formula(parser);
    bool is_equation =
        conclusion->kind == PREMISE_UNIFY && rules_is_named_call(parser, conclusion->inputs.items[0]);
    rule->conclusion = is_equation ? conclusion->inputs.items[0]->call : conclusion;
    if (is_equation)
        VECTOR_PUSH(parser->arena, &rule->conclusion->outputs, conclusion->inputs.items[1]);
    else if (conclusion->kind != PREMISE_RELATION)
        scanner_error(&parser->scanner, conclusion->span,
                      "a conclusion is a declared judgement, or an equation `f(...) = ...`");
    else if (!rule->name)
        scanner_error(&parser->scanner, conclusion->span, "a rule opens with `rule` and its name");
    for (bool more = parser_accept(parser, "where"); more; more = parser_accept(parser, ","))
        parse_condition(parser, rule);
    VECTOR_PUSH(parser->arena, &parser->set->rules, rule);
}

// rule = "rule" name ((premise ","?)* bar)? conclusion
static void parse_rule(Parser *parser, Rule *rule) {
    const Token *name = parser_peek(parser, 0);
    if (name->starts_line || (name->kind != TOKEN_NAME && name->kind != TOKEN_CAPITALISED)) {
        rules_expected(parser, "the rule's name");
        return;
    }
    while (parser_touches(parser, 0) && parser_peek(parser, 1)->kind != TOKEN_END)
        parser_take(parser);
    rule->span = span_join(name->span, parser_take(parser)->span);
    rule->name = context_intern(parser->context, context_text_of(parser->context, rule->span));
    if (sees_bar_in_rule(parser)) {
        while (parser_peek(parser, 0)->kind != TOKEN_BAR && !parser->scanner.failed) {
            VECTOR_PUSH(parser->arena, &rule->premises, rules_parse_premise(parser));
            parser_accept(parser, ",");
        }
        parser_take(parser);
    }
    parse_conclusion(parser, rule);
}

static bool sees_rule(const Parser *parser) {
    return parser_sees(parser, "rule") ||
           (parser_peek(parser, 0)->kind == TOKEN_NAME && parser_sees_call(parser));
}

static void parse_rule_or_equation(Parser *parser, bool is_default) {
    Rule *rule = ARENA_NEW(parser->arena, Rule);
    rule->is_default = is_default;
    if (!sees_rule(parser)) {
        rules_expected(parser, "`rule` or an equation");
    } else if (parser_accept(parser, "rule")) {
        parse_rule(parser, rule);
    } else {
        rule->span = parser_peek(parser, 0)->span;
        parse_conclusion(parser, rule);
        rule->span = span_join(rule->span, rule->conclusion->span);
    }
}

// declaration = judgement | start | labels | namespace | context | sort | signature
//             | "default"? (rule | conclusion)
static void parse_declarations(Unit *unit) {
    Parser *parser = &unit->parser;
    while (parser_peek(parser, 0)->kind != TOKEN_END) {
        const MapEntry *judgement = map_find(&unit->judgement_ends, parser->next);
        if (judgement) {
            parser->next = (uint32_t)judgement->number;
        } else if (sees_rule(parser)) {
            parse_rule_or_equation(parser, false);
        } else if (parser_accept(parser, "default")) {
            parse_rule_or_equation(parser, true);
        } else if (parser_sees(parser, "grammar") || parser_sees(parser, "imports")) {
            scanner_error(&parser->scanner, parser_peek(parser, 0)->span,
                          "this belongs at the top of the module, before the other declarations");
        } else if (parser_accept(parser, "labels")) {
            parse_labels(parser);
        } else if (parser_accept(parser, "namespace")) {
            parse_namespace(parser);
        } else if (parser_accept(parser, "context")) {
            parse_context(parser);
        } else if (parser_accept(parser, "sort")) {
            rules_parse_sort_declaration(parser);
        } else if (parser_accept(parser, "function")) {
            rules_parse_signature(parser);
        } else {
            rules_expected(
                parser,
                "`rule`, `judgement`, `sort`, `function`, `labels`, `namespace`, `context` or an equation");
        }
    }
}

static void parse_modules(ModuleSet *modules, Parser blank) {
    const Context *context = blank.context;
    uint32_t errors_before = context->error_count;
    Map units = {0};
    for (uint32_t i = 0; i < modules->modules.count; i++) {
        Module *module = modules->modules.items[i];
        map_put(blank.scratch, &units, map_key(module), read_unit(modules, module, blank));
    }
    ModuleOrder order = module_set_order(modules, blank.scratch);
    if (context->error_count == errors_before)
        FOR_EACH (module, &order)
            parse_judgements(map_get(&units, map_key(*module)));
    if (context->error_count == errors_before)
        FOR_EACH (module, &order)
            parse_declarations(map_get(&units, map_key(*module)));
}

RuleSet *rules_load(Context *context, Arena *arena, const Source *source, const SearchPath *search_path,
                    const GrammarFinder *finder) {
    uint32_t errors_before = context->error_count;
    ModuleSet modules = {.context = context, .extension = ".rules", .search_path = search_path};
    if (!module_set_start(&modules, source))
        return NULL;
    RuleSet *set = ARENA_NEW(arena, RuleSet);
    add_built_in_forms(context, arena, set);
    Arena *scratch = arena_create(&context->memory);
    Grammars grammars = {.finder = finder,
                         .modules = {.context = context, .extension = ".sdf3", .search_path = search_path}};
    parse_modules(&modules, (Parser){.context = context,
                                     .arena = arena,
                                     .scratch = scratch,
                                     .one_byte_texts = ARENA_ARRAY(scratch, const Symbol *, UINT8_MAX + 1),
                                     .set = set,
                                     .grammars = &grammars});
    arena_destroy(scratch);
    if (context->error_count == errors_before)
        rules_check(context, arena, set);
    FOR_EACH (rule, &set->rules)
        coverage_declare(context, (*rule)->span, (*rule)->name);
    return context->error_count == errors_before ? set : NULL;
}
