#include "language/rule_count.h"

#include <ctype.h>

#include "base/file.h"

const Source *rule_count_source(const Trial *trial, const CoveredRule *rule) {
    const char *library = path_join(trial->context->arena, trial->language->installation.library, "");
    const Source *source = context_source_of(trial->context, rule->span);
    return source && strncmp(source->path, library, strlen(library)) != 0 ? source : NULL;
}

void rule_count_add_unreached(Buffer *out, const Source *source, const CoveredRule *rule, const char *who) {
    Position position = source_position(source, rule->span.start);
    buffer_printf(out, "%s:%u:%u: no %s reaches `", source->path, position.line, position.column, who);
    if (rule->name)
        buffer_add(out, symbol_text(rule->name));
    for (uint32_t i = rule->span.start; i < rule->span.end && !rule->name; i++)
        if (!isspace((unsigned char)source->bytes[i]))
            buffer_add_byte(out, source->bytes[i]);
        else if (out->bytes[out->length - 1] != ' ')
            buffer_add_byte(out, ' ');
    buffer_add_string(out, "`\n");
}
