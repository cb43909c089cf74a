#include "spt/results.h"

#include "base/file.h"
#include "base/utf8.h"
#include "language/rule_count.h"

// What XML 1.0 cannot hold, not even escaped, becomes the replacement character.
static void add_xml(Buffer *out, const char *text, const char *stops) {
    while (*text && !strchr(stops, *text)) {
        uint32_t character;
        uint32_t length = utf8_decode(text, &character);
        bool is_control = character < ' ' && character != '\t' && character != '\n';
        if (is_control || (character >= 0xFFFD && character <= 0xFFFF) || (character & ~0x7FFU) == 0xD800)
            buffer_add_string(out, "&#xFFFD;");
        else if (length == 1 && strchr("<>&\"", *text))
            buffer_printf(out, "&#%u;", character);
        else
            buffer_add(out, (Text){text, length});
        text += length;
    }
}

static void add_attribute(Buffer *out, const char *name, const char *value) {
    buffer_printf(out, " %s=\"", name);
    add_xml(out, value, "\n");
    buffer_add_byte(out, '"');
}

static void add_totals(Buffer *out, const SuiteResult *suites, uint32_t count) {
    uint32_t tests = 0;
    uint32_t failures = 0;
    uint32_t errors = 0;
    double seconds = 0;
    for (uint32_t i = 0; i < count; i++)
        FOR_EACH (test, &suites[i].tests) {
            tests++;
            failures += test->failure && test->was_judged;
            errors += !test->was_judged;
            seconds += test->seconds;
        }
    buffer_printf(out, " tests=\"%u\" failures=\"%u\" errors=\"%u\" time=\"%.3f\">\n", tests, failures,
                  errors, seconds);
}

static void add_test(Buffer *out, const SuiteResult *suite, const TestResult *test) {
    buffer_add_string(out, "    <testcase");
    add_attribute(out, "name", test->name);
    add_attribute(out, "classname", suite->name);
    add_attribute(out, "file", suite->path);
    buffer_printf(out, " line=\"%u\" time=\"%.3f\"%s>\n", test->line, test->seconds,
                  test->failure ? "" : "/");
    if (!test->failure)
        return;
    const char *element = test->was_judged ? "failure" : "error";
    buffer_printf(out, "      <%s", element);
    add_attribute(out, "message", test->failure);
    buffer_add_byte(out, '>');
    add_xml(out, test->failure, "");
    buffer_printf(out, "</%s>\n    </testcase>\n", element);
}

void results_as_junit(Buffer *out, const SuiteResults *suites) {
    buffer_add_string(out, "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<testsuites");
    add_totals(out, suites->items, suites->count);
    FOR_EACH (suite, suites) {
        buffer_add_string(out, "  <testsuite");
        add_attribute(out, "name", suite->name);
        add_totals(out, suite, 1);
        FOR_EACH (test, &suite->tests)
            add_test(out, suite, test);
        buffer_add_string(out, "  </testsuite>\n");
    }
    buffer_add_string(out, "</testsuites>\n");
}

void results_of_coverage(Buffer *out, const Trial *trial) {
    static const struct {
        const char *extension;
        const char *title;
    } NOTATIONS[] = {{".rules", "statics"}, {".dnx", "Dynamix"}, {".asdf", "ASDF"}};
    const Coverage *coverage = &trial->coverage;
    for (size_t i = 0; i < COUNT_OF(NOTATIONS); i++) {
        uint32_t count = 0;
        uint32_t reached = 0;
        FOR_EACH (rule, &coverage->rules) {
            const Source *source = rule_count_source(trial, rule);
            if (!source || strcmp(path_extension(source->path), NOTATIONS[i].extension) != 0)
                continue;
            count++;
            if (coverage->reached[rule - coverage->rules.items])
                reached++;
            else
                rule_count_add_unreached(out, source, rule, "test");
        }
        if (count)
            buffer_printf(out, "%s: %u of %u %s rules reached\n", trial->language->manifest.name.text,
                          reached, count, NOTATIONS[i].title);
    }
}
