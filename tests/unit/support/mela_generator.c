// Programs are written as text, with domains of the generator's own, so that the reader and the checker are
// tried too. The few names of variables clash with each other, with functions and with what the
// transformation makes up.
#include "mela_generator.h"

#include "base/random.h"
#include "base/vector.h"

typedef enum Shape { INT, BOOL, IDE, ENUMERATION, UNION, PRODUCT, LIST, STORE, SPACE } Shape;

enum { DOMAIN_COUNT = 14, FUNCTION_COUNT = 4, MOST_PARTS = 4, DEPTH = 5 };

typedef struct Domain {
    Shape shape;
    const char *name;
    uint32_t count;
    const struct Domain *parts[MOST_PARTS];
    const struct Domain *result;
} Domain;

// A variable or a function.
typedef struct Entity {
    const char *name;
    const Domain *domain;
    bool is_function;
    bool is_barred; // since using it here might recur without end
} Entity;

typedef struct Generator {
    Buffer out;
    Random random;
    Domain domains[DOMAIN_COUNT];
    VECTOR(Entity) scope;
} Generator;

#define SAY(...) buffer_printf(&generator->out, __VA_ARGS__)

static void write_value(Generator *generator, const Domain *domain, int depth);

static uint32_t pick(Generator *generator, size_t limit) {
    return random_below(&generator->random, (uint32_t)limit);
}

// Domains.

static const Domain *domain_below(Generator *generator, size_t limit) {
    return &generator->domains[pick(generator, 4) ? pick(generator, limit) : INT];
}

static const Domain *any_domain(Generator *generator) {
    return domain_below(generator, DOMAIN_COUNT);
}

static const Domain *domain_of_shape(Generator *generator, Shape shape) {
    for (;;) {
        const Domain *domain = &generator->domains[pick(generator, DOMAIN_COUNT)];
        if (domain->shape == shape)
            return domain;
    }
}

static bool has_part(const Domain *whole, const Domain *part) {
    for (uint32_t i = 0; i < whole->count; i++)
        if (whole->parts[i] == part)
            return true;
    return false;
}

static bool is_within(const Domain *domain, const Domain *sum) {
    if (domain == sum || sum->shape != UNION)
        return domain == sum;
    if (domain->shape != UNION)
        return has_part(sum, domain);
    for (uint32_t i = 0; i < domain->count; i++)
        if (!has_part(sum, domain->parts[i]))
            return false;
    return true;
}

// The simplest value of a domain needs only those before it.
static void choose_parts(Generator *generator, size_t index) {
    Domain *domain = &generator->domains[index];
    Shape shape = domain->shape;
    uint32_t count =
        shape == LIST || shape == STORE ? 1 : pick(generator, 3) + (shape != SPACE) + (shape == UNION);
    while (domain->count < count) {
        const Domain *part = shape == STORE ? &generator->domains[pick(generator, 2) ? INT : IDE]
                             : shape == PRODUCT || (shape == UNION && !domain->count)
                                 ? domain_below(generator, index)
                                 : any_domain(generator);
        if (shape != UNION || (part->shape != UNION && !has_part(domain, part)))
            domain->parts[domain->count++] = part;
    }
    domain->result = shape == SPACE ? domain_below(generator, index) : any_domain(generator);
}

static void write_domain(Generator *generator, const Domain *domain) {
    Shape shape = domain->shape;
    SAY("%s = %s", domain->name, shape == ENUMERATION ? "{" : shape == STORE ? "store " : "");
    for (uint32_t i = 0; i < domain->count; i++) {
        SAY("%s", !i ? "" : shape == ENUMERATION ? ", " : shape == UNION ? " + " : " x ");
        if (shape == ENUMERATION)
            SAY("c%u", i);
        else if (shape == PRODUCT)
            SAY("%s: p%u", domain->parts[i]->name, i);
        else
            SAY("%s", domain->parts[i]->name);
    }
    if (shape >= STORE)
        SAY(" -> %s", domain->result->name);
    SAY("%s\n", shape == ENUMERATION ? "}" : shape == LIST ? "*" : "");
}

// There is one of each shape at least.
static void write_domains(Generator *generator) {
    static const char *const NAMES[DOMAIN_COUNT] = {"Int", "BOOL", "Ide", "E",  "U",   "P", "L",
                                                    "S",   "A",    "B",   "AR", "AR1", "O", "ARG"};
    static const Shape MORE[] = {UNION, UNION, PRODUCT, LIST, SPACE, SPACE, SPACE};
    for (size_t i = 0; i < DOMAIN_COUNT; i++)
        generator->domains[i] = (Domain){
            .shape = i <= SPACE ? (Shape)i : MORE[pick(generator, COUNT_OF(MORE))], .name = NAMES[i]};
    SAY("sem dom\n");
    for (size_t i = ENUMERATION; i < DOMAIN_COUNT; i++) {
        choose_parts(generator, i);
        write_domain(generator, &generator->domains[i]);
    }
}

// Scopes.

static bool is_named_from(const Generator *generator, size_t first, const char *name) {
    for (size_t i = first; i < generator->scope.count; i++)
        if (!strcmp(generator->scope.items[i].name, name))
            return true;
    return false;
}

// Its name differs from those of its group, which starts at `group`.
static const char *declare(Generator *generator, size_t group, const Domain *domain) {
    static const char *const NAMES[] = {"x",   "y", "z",     "g",  "g1", "k'",  "r",
                                        "r_2", "a", "state", "AW", "f1", "null"};
    const char *name;
    do
        name = NAMES[pick(generator, COUNT_OF(NAMES))];
    while (is_named_from(generator, group, name));
    VECTOR_PUSH(generator->out.arena, &generator->scope, (Entity){.name = name, .domain = domain});
    return name;
}

static void write_parameters(Generator *generator, const Domain *space) {
    uint32_t group = generator->scope.count;
    SAY("(");
    for (uint32_t i = 0; i < space->count; i++)
        SAY("%s%s: %s", i ? "; " : "", space->parts[i]->name, declare(generator, group, space->parts[i]));
    SAY(")");
}

typedef enum Use { AS_VALUE, AS_CALLEE, AS_WHOLE } Use;

static bool serves(const Entity *entity, Use use, const Domain *wanted) {
    const Domain *domain = entity->domain;
    switch (use) {
    case AS_VALUE: return is_within(domain, wanted);
    case AS_CALLEE: return domain->shape == SPACE && (!wanted || is_within(domain->result, wanted));
    default: return domain->shape >= UNION && domain->shape != SPACE;
    }
}

// Its name is NULL if there is none.
static Entity find_entity(Generator *generator, Use use, const Domain *wanted) {
    Entity found = {0};
    size_t seen = 0;
    for (size_t i = 0; i < generator->scope.count; i++) {
        const Entity *entity = &generator->scope.items[i];
        if (!entity->is_barred && serves(entity, use, wanted) &&
            !is_named_from(generator, i + 1, entity->name) && !pick(generator, ++seen))
            found = *entity;
    }
    return found;
}

// Expressions. Each stands for itself as an operand.

// `@` stands for a value of the next domain.
static void write_template(Generator *generator, int depth, const char *template,
                           const Domain *const *domains) {
    for (; *template; template ++)
        if (*template == '@')
            write_value(generator, *domains++, depth - 1);
        else
            buffer_add_byte(&generator->out, *template);
}

#define FILL(template, ...) \
    write_template(generator, depth, template, (const Domain *[MOST_PARTS]){__VA_ARGS__})
#define PRIMITIVE(shape) (&generator->domains[shape])

static void write_parts(Generator *generator, const Domain *domain, int depth) {
    for (uint32_t i = 0; i < domain->count; i++)
        FILL(i ? ", @" : "@", domain->parts[i]);
}

static void write_call(Generator *generator, const char *callee, const Domain *space, int depth) {
    SAY("%s (", callee);
    write_parts(generator, space, depth);
    SAY(")");
}

// The entities from `first` up to `end` may be used only after reading a byte.
static void write_guarded(Generator *generator, const Domain *domain, size_t first, size_t end, int depth) {
    FILL("if get () > 0 then @ else ", domain);
    for (size_t i = first; i < end; i++)
        generator->scope.items[i].is_barred = true;
    FILL("@", domain);
    for (size_t i = first; i < end; i++)
        generator->scope.items[i].is_barred = false;
}

// `group` is where its letrec's variables start, if it has one.
static void write_lambda(Generator *generator, const Domain *space, size_t group, int depth) {
    uint32_t outer = generator->scope.count;
    SAY("[%s| lambda ", space->name);
    write_parameters(generator, space);
    SAY(" .\n");
    if (group < outer)
        write_guarded(generator, space->result, group, outer, depth);
    else
        FILL("@", space->result);
    SAY("]");
    generator->scope.count = outer;
}

static void write_integer(Generator *generator, int depth) {
    static const char *const TEMPLATES[] = {
        "(@ + @)",   "(@ - @)",  "(@ + @ * 3)",   "(@ - @ - @)", "(- @)",      "(@ / 3)",
        "(@ mod 5)", "(@ * ~7)", "(@ / (@ + 9))", "get ()",      "(@ % 1000)", "(@ * 4611686018427387)"};
    static const char *const LARGE[] = {"4611686018427387903", "4611686018427387904",
                                        "100000000000000000000"};
    if (depth > 0)
        FILL(TEMPLATES[pick(generator, COUNT_OF(TEMPLATES))], PRIMITIVE(INT), PRIMITIVE(INT), PRIMITIVE(INT));
    else if (pick(generator, 30))
        SAY("%u", pick(generator, 10));
    else
        SAY("%s", LARGE[pick(generator, COUNT_OF(LARGE))]);
}

static void write_truth(Generator *generator, int depth) {
    static const struct {
        const char *template;
        Shape operands;
    } FORMS[] = {{"(@ < @)", INT},  {"(@ <= @)", INT}, {"(@ > @)", INT},         {"(@ >= @)", INT},
                 {"(@ = @)", INT},  {"(@ <> @)", INT}, {"(@ and @ or @)", BOOL}, {"(@ or not @)", BOOL},
                 {"(@ = @)", BOOL}, {"put (@)", INT},  {"(@ = @)", ENUMERATION}, {"eqide (@, @)", IDE},
                 {"put (@)", IDE}};
    if (depth <= 0) {
        SAY("%s", pick(generator, 2) ? "true" : "false");
        return;
    }
    uint32_t form = pick(generator, COUNT_OF(FORMS));
    const Domain *operands = domain_of_shape(generator, FORMS[form].operands);
    FILL(FORMS[form].template, operands, operands, operands);
}

static void write_construction(Generator *generator, const Domain *domain, int depth) {
    static const char *const IDENTIFIERS[] = {"\"a\"", "\"b\"", "\"\"", "\"say \\\"hi\\\"\\n\""};
    bool is_grown = depth > 0 && pick(generator, 4);
    switch (domain->shape) {
    case INT: write_integer(generator, depth); break;
    case BOOL: write_truth(generator, depth); break;
    case IDE: SAY("%s", IDENTIFIERS[pick(generator, COUNT_OF(IDENTIFIERS))]); break;
    case ENUMERATION: SAY("[%s| c%u]", domain->name, pick(generator, domain->count)); break;
    case UNION:
        write_value(generator, domain->parts[depth > 0 ? pick(generator, domain->count) : 0], depth - 1);
        break;
    case SPACE: write_lambda(generator, domain, SIZE_MAX, depth); break;
    case PRODUCT:
        SAY("[%s| ", domain->name);
        write_parts(generator, domain, depth);
        SAY("]");
        break;
    default:
        if (is_grown && domain->shape == STORE) {
            FILL("update (@, @, @)", domain, domain->parts[0], domain->result);
        } else if (is_grown && pick(generator, 2)) {
            FILL("(@ :: @)", domain->parts[0], domain);
        } else {
            SAY("[%s|", domain->name);
            FILL(is_grown ? " @, @]" : "]", domain->parts[0], domain->parts[0]);
        }
    }
}

// The value has been written, as in `(let D: v = value`, and `name` is declared now.
static void write_scope(Generator *generator, Entity variable, const Domain *wanted, int depth) {
    VECTOR_PUSH(generator->out.arena, &generator->scope, variable);
    FILL(" in\n@)", wanted);
    generator->scope.count--;
}

// Not yet in scope.
static Entity begin_let(Generator *generator, const Domain *domain) {
    declare(generator, generator->scope.count, domain);
    SAY("(let %s: %s = ", domain->name, VECTOR_LAST(&generator->scope).name);
    return VECTOR_POP(&generator->scope);
}

static void write_let(Generator *generator, const Domain *wanted, int depth) {
    uint32_t group = generator->scope.count;
    uint32_t count = 1 + pick(generator, 3);
    Entity variables[MOST_PARTS];
    for (uint32_t i = 0; i < count; i++)
        declare(generator, group, any_domain(generator));
    memcpy(variables, generator->scope.items + group, count * sizeof(Entity));
    generator->scope.count = group;
    for (uint32_t i = 0; i < count; i++) {
        SAY("%s%s: %s = ", i ? "; " : "(let ", variables[i].domain->name, variables[i].name);
        Entity entity = find_entity(generator, AS_VALUE, variables[i].domain);
        if (entity.is_function && entity.domain == variables[i].domain)
            SAY("%s", entity.name);
        else
            FILL("@", variables[i].domain);
    }
    for (uint32_t i = 0; i < count; i++)
        VECTOR_PUSH(generator->out.arena, &generator->scope, variables[i]);
    FILL(" in\n@)", wanted);
    generator->scope.count = group;
}

static void write_letrec(Generator *generator, const Domain *wanted, int depth) {
    uint32_t group = generator->scope.count;
    for (uint32_t left = 1 + pick(generator, 3); left; left--)
        declare(generator, group, domain_of_shape(generator, SPACE));
    uint32_t end = generator->scope.count;
    for (uint32_t i = group; i < end; i++) {
        Entity variable = generator->scope.items[i];
        SAY("%s%s: %s = ", i > group ? ";\n" : "(letrec ", variable.domain->name, variable.name);
        if (pick(generator, 4))
            write_lambda(generator, variable.domain, group, depth);
        else
            write_guarded(generator, variable.domain, group, end, depth);
    }
    Entity called = generator->scope.items[group];
    SAY(" in\n");
    Entity result = begin_let(generator, called.domain->result);
    write_call(generator, called.name, called.domain, depth - 1);
    write_scope(generator, result, wanted, depth);
    SAY(")");
    generator->scope.count = group;
}

// The cases start anywhere, and one may be a letcase without parentheses.
static void write_letcase(Generator *generator, Entity subject, const Domain *wanted, int depth) {
    const Domain *sum = subject.domain;
    const char *name = declare(generator, generator->scope.count, sum);
    generator->scope.count--;
    SAY("letcase %s: %s = ", sum->name, name);
    FILL(subject.name ? subject.name : "@", sum);
    uint32_t first = pick(generator, sum->count);
    for (uint32_t i = 0; i < sum->count; i++) {
        const Domain *addend = sum->parts[(first + i) % sum->count];
        SAY("%s\n%s => ", i ? ";" : " in", addend->name);
        VECTOR_PUSH(generator->out.arena, &generator->scope, (Entity){.name = name, .domain = addend});
        if (depth > 1 && !pick(generator, 6))
            write_letcase(generator, (Entity){.domain = domain_of_shape(generator, UNION)}, wanted,
                          depth - 1);
        else
            FILL("@", wanted);
        generator->scope.count--;
    }
}

// Takes a variable apart, and goes on with the piece.
static void write_dissection(Generator *generator, Entity whole, const Domain *wanted, int depth) {
    const Domain *domain = whole.domain;
    if (domain->shape == UNION) {
        SAY("(");
        write_letcase(generator, whole, wanted, depth);
        SAY(")");
        return;
    }
    uint32_t index = pick(generator, domain->count);
    bool takes_tail = domain->shape == LIST && pick(generator, 2);
    bool is_careful = domain->shape != PRODUCT && pick(generator, 8) && !is_named_from(generator, 0, "null");
    const char *key = domain->parts[0]->shape == INT ? "get ()" : "\"a\"";
    Entity piece = begin_let(generator, takes_tail               ? domain
                                        : domain->shape == STORE ? domain->result
                                                                 : domain->parts[index]);
    if (is_careful) {
        if (domain->shape == LIST)
            SAY("if null (%s)", whole.name);
        else
            SAY("if not defined (%s, %s)", whole.name, key = *key == 'g' ? "1" : key);
        FILL(" then @ else ", piece.domain);
    }
    if (domain->shape == PRODUCT)
        SAY("p%u -> %s", index, whole.name);
    else if (domain->shape == LIST)
        SAY("%s (%s)", takes_tail ? "tail" : "head", whole.name);
    else
        SAY("lookup (%s, %s)", whole.name, key);
    write_scope(generator, piece, wanted, depth);
}

// False if it has found nothing to write.
static bool write_compound(Generator *generator, const Domain *wanted, int depth) {
    uint32_t choice = pick(generator, 15);
    Entity entity = choice < 3   ? find_entity(generator, AS_CALLEE, wanted)
                    : choice < 5 ? find_entity(generator, AS_CALLEE, NULL)
                                 : find_entity(generator, AS_WHOLE, NULL);
    const Domain *space = domain_of_shape(generator, SPACE);
    if (choice < 8 && !entity.name)
        return false;
    if (choice < 3) {
        write_call(generator, entity.name, entity.domain, depth);
    } else if (choice < 5) {
        Entity result = begin_let(generator, entity.domain->result);
        write_call(generator, entity.name, entity.domain, depth);
        write_scope(generator, result, wanted, depth);
    } else if (choice < 8) {
        write_dissection(generator, entity, wanted, depth);
    } else if (choice < 10) {
        write_let(generator, wanted, depth);
    } else if (choice < 11) {
        write_letrec(generator, wanted, depth);
    } else if (choice < 12) {
        FILL("(if @ then @ else @)", PRIMITIVE(BOOL), wanted, wanted);
    } else if (choice < 13) {
        FILL("(if put (@) and put (\" \") then @ else ", PRIMITIVE(INT), wanted);
        SAY("[%s| Error \"never\"])", wanted->name);
    } else if (is_within(space->result, wanted)) {
        FILL("@", space);
        write_call(generator, "", space, depth);
    } else {
        return false;
    }
    return true;
}

static void write_value(Generator *generator, const Domain *domain, int depth) {
    if (depth > 0 && !pick(generator, 400)) {
        SAY("[%s| Error ", domain->name);
        FILL("\"stopped at \", @]", PRIMITIVE(INT));
        return;
    }
    if (depth > 0 && pick(generator, 3) && write_compound(generator, domain, depth))
        return;
    Entity entity =
        pick(generator, depth > 0 ? 2 : 8) ? find_entity(generator, AS_VALUE, domain) : (Entity){0};
    if (entity.is_function)
        SAY("[%s| %s]", entity.domain->name, entity.name);
    else if (entity.name)
        SAY("%s", entity.name);
    else
        write_construction(generator, domain, depth);
}

Text mela_generate(Arena *arena, uint64_t seed) {
    static const char *const NAMES[FUNCTION_COUNT] = {"f0", "f1", "f2", "BW"};
    Generator *generator = &(Generator){.out.arena = arena, .random = random_stream(seed, 0)};
    write_domains(generator);
    for (size_t i = 0; i < FUNCTION_COUNT; i++)
        VECTOR_PUSH(arena, &generator->scope,
                    (Entity){NAMES[i], domain_of_shape(generator, SPACE), .is_function = true});
    SAY("functions\n");
    for (size_t i = 0; i < FUNCTION_COUNT; i++) {
        const Domain *space = generator->scope.items[i].domain;
        SAY("%s ", NAMES[i]);
        write_parameters(generator, space);
        SAY(": %s <=\n", space->result->name);
        write_guarded(generator, space->result, i, FUNCTION_COUNT, DEPTH - 1);
        SAY("\n");
        generator->scope.count = FUNCTION_COUNT;
    }
    const Domain *result = any_domain(generator);
    SAY("main (): %s <=\n", result->name);
    (pick(generator, 2) ? write_let : write_letrec)(generator, result, DEPTH);
    SAY("\n");
    return buffer_text(&generator->out);
}
