/* Terms: literals, names and brackets, and the fields, indices and calls that follow them. */
#include "language/parser.h"

static node *parse_word(parser *p, node_kind kind) {
    node *n = parser_node(p, kind, p->current.start);
    n->text = parser_copy(p, p->current.start, p->current.end);
    parser_advance(p);
    return n;
}

/* Reads an opening bracket, what `inside` reads, and the closing bracket. */
static node *parse_bracket(parser *p, node *(*inside)(parser *p)) {
    static const char *const wanted[] = {"a comma or )", "a comma or ]", "a comma or }"};
    const token opening = p->current, *outer = p->bracket;
    size_t shape = opening.kind - TOKEN_OPEN_ROUND;
    parser_enter(p);
    p->bracket = &opening;
    parser_advance(p);
    node *n = inside(p);
    parser_expect(p, (token_kind)(TOKEN_CLOSE_ROUND + shape), wanted[shape]);
    p->bracket = outer;
    parser_leave(p);
    return n;
}

/* Items between commas, up to a closing bracket. */
static node *parse_items(parser *p, node *(*item)(parser *p)) {
    node *items = NULL, **tail = &items;
    while (!is_closing(p->current.kind)) {
        *tail = item(p);
        tail = &(*tail)->next;
        if (!parser_accept(p, TOKEN_COMMA))
            break;
    }
    return items;
}

static node *parse_loop_name(parser *p) {
    if (p->current.kind != TOKEN_NAME)
        unexpected_token(p, "a name");
    return parse_word(p, NODE_NAME);
}

static node *parse_loop_names(parser *p) {
    node *first = parse_loop_name(p);
    for (node *last = first; parser_accept(p, TOKEN_COMMA); last = last->next)
        last->next = parse_loop_name(p);
    return first;
}

static node *parse_comprehension(parser *p, node *item) {
    node *n = parser_node(p, NODE_COMPREHENSION, item->offset), **tail = &n->second;
    size_t depth = p->depth;
    n->first = item;
    while (p->current.kind == TOKEN_FOR || p->current.kind == TOKEN_IF) {
        parser_enter(p); /* each clause runs inside the one before */
        bool loop = p->current.kind == TOKEN_FOR;
        node *clause = *tail = parser_node(p, loop ? NODE_FOR : NODE_IF, p->current.start);
        parser_advance(p);
        if (loop) {
            clause->first = is_opening(p->current.kind) ? parse_bracket(p, parse_loop_names)
                                                        : parse_loop_names(p);
            parser_expect(p, TOKEN_IN, "in");
            clause->second = parse_disjunction(p);
        } else {
            clause->first = parse_disjunction(p);
        }
        tail = &clause->next;
    }
    p->depth = depth;
    return n;
}

/* Python needs no square brackets in sum(x for x in xs), so neither do we. */
static node *parse_expression_or_loop(parser *p) {
    node *n = parse_expression(p);
    return p->current.kind == TOKEN_FOR ? parse_comprehension(p, n) : n;
}

static node *parse_group(parser *p) {
    node *n = parse_expression_or_loop(p);
    if (p->current.kind == TOKEN_COMMA)
        syntax_error(p, p->current.start, "A list takes square brackets, as in [1, 2].");
    if (p->current.kind != TOKEN_CLOSE_ROUND)
        unexpected_token(p, ")");
    return n;
}

static node *parse_list(parser *p) {
    node *list = parser_node(p, NODE_LIST, p->previous.start);
    if (is_closing(p->current.kind))
        return list;
    list->first = parse_expression(p);
    if (p->current.kind == TOKEN_FOR)
        return parse_comprehension(p, list->first);
    if (parser_accept(p, TOKEN_COMMA))
        list->first->next = parse_items(p, parse_expression);
    return list;
}

static node *parse_entry(parser *p) {
    node *entry;
    if (is_word(p->current.kind))
        entry = parse_word(p, NODE_ENTRY);
    else if (p->current.kind == TOKEN_STRING && !p->current.formatted)
        entry = parse_string(p);
    else
        unexpected_token(p, "the name of a field");
    entry->kind = NODE_ENTRY;
    parser_expect(p, TOKEN_COLON, "a colon, as in {a: 1},");
    entry->first = parse_expression(p);
    return entry;
}

static node *parse_record(parser *p) {
    node *n = parser_node(p, NODE_RECORD, p->previous.start);
    n->first = parse_items(p, parse_entry);
    return n;
}

/* The name of an argument was read as an expression, and must be like cluster[2].mu[1]. */
static void check_argument_name(parser *p, const node *name, size_t offset) {
    bool chain = name->kind == NODE_CHAIN;
    bool plain = (chain ? name->first : name)->kind == NODE_NAME;
    size_t steps = 1, indices = 0;
    for (const node *link = chain ? name->second : NULL; link; link = link->next) {
        plain = plain && (link->kind == NODE_FIELD || link->kind == NODE_INDEX);
        steps += link->kind == NODE_FIELD;
        indices = link->kind == NODE_INDEX ? indices + count_nodes(link->first) : 0;
        if (steps > MAX_STEPS || indices > MAX_INDICES)
            syntax_error(p, link->offset,
                         "The name of an argument may have %d parts, each with %d indices.",
                         MAX_STEPS, MAX_INDICES);
    }
    if (!plain)
        syntax_error(p, offset,
                     "Only a name such as r, mu[1] or cluster[2].r can stand before =. To compare, "
                     "write ==.");
}

static node *parse_argument(parser *p) {
    node *n = parser_node(p, NODE_ARGUMENT, p->current.start);
    if (parser_accept(p, TOKEN_TIMES))
        n->op = TOKEN_TIMES;
    n->first = parse_expression_or_loop(p);
    if (n->op != TOKEN_TIMES && parser_accept(p, TOKEN_ASSIGN)) {
        check_argument_name(p, n->first, n->offset);
        n->second = n->first;
        n->first = parse_expression(p);
    }
    return n;
}

static node *parse_arguments(parser *p) {
    node *arguments = parse_items(p, parse_argument);
    for (const node *a = arguments; a && a->next; a = a->next) {
        if (!a->second || a->next->second)
            continue;
        syntax_error(p, a->next->offset,
                     "An argument without a name cannot follow one with a name.%s",
                     advice_for_comma(a->next));
    }
    return arguments;
}

static node *parse_indices(parser *p) {
    if (is_closing(p->current.kind))
        unexpected_token(p, "an index");
    return parse_items(p, parse_expression);
}

static node *parse_primary(parser *p) {
    switch (p->current.kind) {
    case TOKEN_NUMBER:
        return parse_number(p);
    case TOKEN_STRING:
        return parse_string(p);
    case TOKEN_NAME:
        return parse_word(p, NODE_NAME);
    case TOKEN_TRUE:
    case TOKEN_FALSE: {
        node *n = parser_node(p, NODE_BOOL, p->current.start);
        n->number = p->current.kind == TOKEN_TRUE;
        parser_advance(p);
        return n;
    }
    case TOKEN_OPEN_ROUND:
        return parse_bracket(p, parse_group);
    case TOKEN_OPEN_SQUARE:
        return parse_bracket(p, parse_list);
    case TOKEN_OPEN_CURLY:
        return parse_bracket(p, parse_record);
    default:
        unexpected_token(p, "a value");
    }
}

/* NULL where the term ends. The caret of a call goes under what is called, at `callee`. */
static node *parse_link(parser *p, size_t callee) {
    node *link = NULL;
    if (parser_accept(p, TOKEN_DOT)) {
        if (!is_word(p->current.kind))
            unexpected_token(p, "the name of a field");
        link = parse_word(p, NODE_FIELD);
    } else if (p->current.kind == TOKEN_OPEN_SQUARE) {
        link = parser_node(p, NODE_INDEX, p->current.start);
        link->first = parse_bracket(p, parse_indices);
    } else if (p->current.kind == TOKEN_OPEN_ROUND) {
        link = parser_node(p, NODE_CALL, callee);
        link->first = parse_bracket(p, parse_arguments);
    }
    return link;
}

node *parse_term(parser *p) {
    size_t start = p->current.start;
    node *head = parse_primary(p), *link = parse_link(p, start);
    if (!link)
        return head;
    node *chain = parser_node(p, NODE_CHAIN, start);
    chain->first = head;
    for (chain->second = link; link; link = link->next)
        link->next = parse_link(p, link->kind == NODE_FIELD ? link->offset : start);
    return chain;
}
