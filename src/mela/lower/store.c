// Stores. Their contents are in cells that change: a frame for small integer keys, and a table for the rest.
//
// A single-threaded store is just its cells. Any other is a version: the newest owns the cells, and each
// older one says in which key it differs from the next. Using an old version first makes it the owner.
#include "mela/lower/lowering.h"

enum { CELLS_FRAME, CELLS_TABLE, CELLS_MISSES };
enum { VERSION_CELLS, VERSION_KEY, VERSION_VALUE, VERSION_NEXT };

// The frame doubles when the table has a quarter as many keys, or when it has been just too small for a
// sixteenth as many updates.
enum { FIRST_SIZE = 32, SLOTS_A_KEY = 4, SLOTS_A_MISS = 16 };

// One kind of record, to get and set the fields of.
typedef struct Records {
    Residual *code;
    Node tag;
} Records;

static Node get(Records records, Node record, uint32_t index) {
    return residual_hold(records.code, residual_field(records.code, record, records.tag, index));
}

static void set(Records records, Node record, uint32_t index, Node value) {
    Residual *code = records.code;
    residual_emit(code, NODE(SET_FIELD, record, records.tag, LEAF(INTEGER, index), value));
}

static bool is_threaded(Lowering *lowering, const MelaDomain *domain) {
    if (!map_find(&lowering->threaded, domain->number))
        map_entry(lowering->arena, &lowering->threaded, domain->number)->number =
            store_is_single_threaded(lowering->context, lowering->arena, lowering->program, domain);
    return map_find(&lowering->threaded, domain->number)->number;
}

static Records versions_of(Lowering *lowering, const MelaDomain *domain) {
    return (Records){lowering->code, domain_tag(lowering, domain)};
}

static Records cells_of(Lowering *lowering, const MelaDomain *domain) {
    Records records = versions_of(lowering, domain);
    if (!is_threaded(lowering, domain))
        records.tag =
            residual_tag(records.code, string_format(lowering->arena, "%s cells", domain->name->string));
    return records;
}

// Cells.

static bool has_frame(const MelaDomain *domain) {
    return domain->parts.items[0].domain->kind == MELA_INT;
}

static Node new_table(Residual *code) {
    return ROGER_LEAF(code->roger, ROGER_PRIMITIVE, PRIMITIVE_table_new, code->span);
}

// Goes on if the key is an index below the size, and returns the block for when it is not.
static Block *require_index(Residual *code, Node key, Node size) {
    Block *outside = residual_branch(code, NODE(IS_INTEGER, key));
    residual_require(code, NODE(GREATER, key, LEAF(INTEGER, -1)), outside);
    residual_require(code, NODE(LESS, key, size), outside);
    return outside;
}

static Node fetch(Lowering *lowering, const MelaDomain *domain, Node cells, Node key) {
    Residual *code = lowering->code;
    Records records = cells_of(lowering, domain);
    Node value = residual_variable(code);
    Block *done = residual_block(code);
    if (has_frame(domain)) {
        Node frame = get(records, cells, CELLS_FRAME);
        Block *outside = require_index(code, key, NODE(SIZE, frame));
        residual_assign(code, value, NODE(GET, frame, key));
        residual_jump(code, done);
        residual_enter(code, outside);
    }
    residual_assign(code, value,
                    CALL_PRIMITIVE(table_get, get(records, cells, CELLS_TABLE), key, LEAF(NULL, 0)));
    residual_jump(code, done);
    residual_enter(code, done);
    return value;
}

static Writing write_place_outside;

static void place(Lowering *lowering, const MelaDomain *domain, Node cells, Node key, Node value) {
    Residual *code = lowering->code;
    Records records = cells_of(lowering, domain);
    if (!has_frame(domain)) {
        residual_emit(code, CALL_PRIMITIVE(table_set, get(records, cells, CELLS_TABLE), key, value));
        return;
    }
    Block *done = residual_block(code);
    Node frame = get(records, cells, CELLS_FRAME);
    Block *outside = require_index(code, key, NODE(SIZE, frame));
    residual_emit(code, NODE(SET, frame, key, value));
    residual_jump(code, done);
    residual_enter(code, outside);
    CALL_ROUTINE(lower_routine_for(lowering, "extend", domain, 3, write_place_outside), cells, key, value);
    residual_jump(code, done);
    residual_enter(code, done);
}

typedef struct Counting {
    Node index;
    Block *loop;
    Block *end;
} Counting;

static Counting begin_counting(Residual *code, Node count) {
    Counting counting = {.index = residual_hold(code, LEAF(INTEGER, 0))};
    counting.loop = lower_begin_loop(code);
    counting.end = residual_branch(code, NODE(LESS, counting.index, count));
    return counting;
}

static void end_counting(Residual *code, Counting counting) {
    residual_assign(code, counting.index, NODE(ADD, counting.index, LEAF(INTEGER, 1)));
    residual_jump(code, counting.loop);
    residual_enter(code, counting.end);
}

static void grow(Lowering *lowering, const MelaDomain *domain, Node cells, Node size) {
    Residual *code = lowering->code;
    Records records = cells_of(lowering, domain);
    Node old = get(records, cells, CELLS_FRAME);
    Node table = get(records, cells, CELLS_TABLE);
    Node frame = residual_hold(code, NODE(NEW, NODE(ADD, size, size)));
    Counting slots = begin_counting(code, size);
    residual_emit(code, NODE(SET, frame, slots.index, NODE(GET, old, slots.index)));
    end_counting(code, slots);
    set(records, cells, CELLS_FRAME, frame);
    set(records, cells, CELLS_TABLE, new_table(code));
    set(records, cells, CELLS_MISSES, LEAF(INTEGER, 0));
    Counting entries = begin_counting(code, CALL_PRIMITIVE(table_count, table));
    Node key = residual_hold(code, CALL_PRIMITIVE(table_key, table, entries.index));
    place(lowering, domain, cells, key,
          residual_hold(code, CALL_PRIMITIVE(table_value, table, entries.index)));
    end_counting(code, entries);
}

static void write_place_outside(Lowering *lowering, const void *subject, const Node *parameters) {
    Residual *code = lowering->code;
    Records records = cells_of(lowering, subject);
    Node cells = parameters[0];
    Node table = get(records, cells, CELLS_TABLE);
    residual_emit(code, CALL_PRIMITIVE(table_set, table, parameters[1], parameters[2]));
    Node size = residual_hold(code, NODE(SIZE, get(records, cells, CELLS_FRAME)));
    Block *far = require_index(code, parameters[1], NODE(ADD, size, size));
    set(records, cells, CELLS_MISSES, NODE(ADD, get(records, cells, CELLS_MISSES), LEAF(INTEGER, 1)));
    residual_jump(code, far);
    residual_enter(code, far);
    Node by_keys = NODE(MULTIPLY, CALL_PRIMITIVE(table_count, table), LEAF(INTEGER, SLOTS_A_KEY));
    Node by_misses = NODE(MULTIPLY, get(records, cells, CELLS_MISSES), LEAF(INTEGER, SLOTS_A_MISS));
    Block *done =
        residual_branch(code, NODE(OR, NODE(GREATER, by_keys, size), NODE(GREATER, by_misses, size)));
    grow(lowering, subject, cells, size);
    residual_jump(code, done);
    residual_enter(code, done);
    residual_return(code, LEAF(NULL, 0));
}

// Versions.

static Node new_version(Records versions, Node cells) {
    Residual *code = versions.code;
    Node none = LEAF(NULL, 0);
    return residual_hold(code, NODE(RECORD, versions.tag, cells, none, none, none));
}

// Changes the cells from those of `owner` to those of `heir`.
static void hand_over(Lowering *lowering, const MelaDomain *domain, Node owner, Node heir, Node key,
                      Node value) {
    Records versions = versions_of(lowering, domain);
    Node cells = get(versions, owner, VERSION_CELLS);
    set(versions, owner, VERSION_KEY, key);
    set(versions, owner, VERSION_VALUE, fetch(lowering, domain, cells, key));
    set(versions, owner, VERSION_NEXT, heir);
    place(lowering, domain, cells, key, value);
}

// Walks to the owner, turning the links round, and hands the cells back along them.
static void write_restore(Lowering *lowering, const void *subject, const Node *parameters) {
    Residual *code = lowering->code;
    Records versions = versions_of(lowering, subject);
    Node here = parameters[0];
    Node behind = residual_hold(code, LEAF(NULL, 0));
    Block *outward = lower_begin_loop(code);
    Node next = get(versions, here, VERSION_NEXT);
    Block *at_owner = residual_branch(code, NODE(HAS_TAG, next, versions.tag));
    set(versions, here, VERSION_NEXT, behind);
    residual_assign(code, behind, here);
    residual_assign(code, here, next);
    residual_jump(code, outward);

    residual_enter(code, at_owner);
    Block *homeward = lower_begin_loop(code);
    Block *home = residual_branch(code, NODE(HAS_TAG, behind, versions.tag));
    Node key = get(versions, behind, VERSION_KEY);
    hand_over(lowering, subject, here, behind, key, get(versions, behind, VERSION_VALUE));
    residual_assign(code, here, behind);
    residual_assign(code, behind, get(versions, behind, VERSION_NEXT));
    residual_jump(code, homeward);

    residual_enter(code, home);
    residual_return(code, LEAF(NULL, 0));
}

static void make_owner(Lowering *lowering, const MelaDomain *domain, Node version) {
    Residual *code = lowering->code;
    Records versions = versions_of(lowering, domain);
    Block *is_owner =
        residual_branch(code, NODE(HAS_TAG, get(versions, version, VERSION_NEXT), versions.tag));
    CALL_ROUTINE(lower_routine_for(lowering, "restore", domain, 1, write_restore), version);
    residual_jump(code, is_owner);
    residual_enter(code, is_owner);
}

// Stores.

Node store_empty(Lowering *lowering, const MelaDomain *domain) {
    Residual *code = lowering->code;
    Node frame = has_frame(domain) ? NODE(NEW, LEAF(INTEGER, FIRST_SIZE)) : LEAF(NULL, 0);
    Node cells = residual_hold(
        code, NODE(RECORD, cells_of(lowering, domain).tag, frame, new_table(code), LEAF(INTEGER, 0)));
    return is_threaded(lowering, domain) ? cells : new_version(versions_of(lowering, domain), cells);
}

Node store_find(Lowering *lowering, const MelaDomain *domain, Node store, Node key) {
    if (is_threaded(lowering, domain))
        return fetch(lowering, domain, store, key);
    make_owner(lowering, domain, store);
    return fetch(lowering, domain, get(versions_of(lowering, domain), store, VERSION_CELLS), key);
}

Node store_update(Lowering *lowering, const MelaDomain *domain, Node store, Node key, Node value) {
    if (is_threaded(lowering, domain)) {
        place(lowering, domain, store, key, value);
        return store;
    }
    Records versions = versions_of(lowering, domain);
    make_owner(lowering, domain, store);
    Node heir = new_version(versions, get(versions, store, VERSION_CELLS));
    hand_over(lowering, domain, store, heir, key, value);
    return heir;
}
