#include "commands/functions/callee.h"

#include "commands/rules/rules.h"
#include "commands/show/present.h"
#include "render/figure.h"

#include <string.h>

bool is_callee(const value *v) {
    return type_of(v) == VALUE_FUNCTION || class_of(v) == &fit_class || get_rules(v);
}

const char *callee_symbol(interp *in, value *callee) {
    if (get_rules(callee))
        return response_name(in, get_rules(callee));
    if (class_of(callee) == &fit_class)
        return "y";
    const char *text = command_of(callee) ? command_of(callee)->name : function_source(callee);
    return symbol_of(in, scratch_text(in, "%.*s", (int)strcspn(text, "( "), text));
}

size_t callee_arguments(interp *in, const value *callee, const char *const **names) {
    static const char *const of_fit[] = {"x"};
    if (get_rules(callee))
        return typed_input_names(in, get_rules(callee), names);
    if (class_of(callee) == &fit_class) {
        *names = of_fit;
        return 1;
    }
    return command_of(callee) ? command_arguments(in, command_of(callee), names)
                              : function_arguments(callee, names);
}

value *apply_callee(interp *in, value *callee, size_t count, argument *arguments) {
    return get_rules(callee) ? response_at(in, get_rules(callee), count, arguments)
                             : call_value(in, callee, count, arguments);
}
