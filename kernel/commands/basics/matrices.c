/* Matrices, which are lists of rows. */
#include "language/call.h"

#include <math.h>

/* Applies `measure` to a square matrix, or to each in a nested list, as a sweep gives them. */
static value *map_square(call *c, double (*measure)(interp *in, const double *a, size_t n)) {
    numbers xs;
    if (!get_numbers(c->in, arg_value(c, "matrix"), &xs) || xs.rank < 2 ||
        xs.shape[xs.rank - 1] != xs.shape[xs.rank - 2] || xs.count == 0)
        raise_at(c, find_argument(c, "matrix"),
                 "%s needs a square matrix of real numbers, such as [[1, 2], [3, 4]].",
                 c->cmd->name);
    size_t n = xs.shape[xs.rank - 1];
    if (xs.rank == 2)
        return make_number(c->in, measure(c->in, xs.data, n));
    double *out;
    value *result = make_array(c->in, xs.rank - 2, xs.shape, &out);
    size_t mark = pool_mark(c->in);
    for (size_t at = 0; at < xs.count; at += n * n) {
        interp_poll(c->in);
        *out++ = measure(c->in, xs.data + at, n);
        pool_drain(c->in, mark);
    }
    return result;
}

static double trace(interp *in, const double *a, size_t n) {
    (void)in;
    double sum = 0;
    for (size_t i = 0; i < n; i++)
        sum += a[i * n + i];
    return sum;
}

/* Gaussian elimination with partial pivoting. Extended precision makes the determinant of a small
 * matrix of whole numbers come out whole, and keeps the product of the pivots in range. */
static double determinant(interp *in, const double *matrix, size_t n) {
    long double *a = scratch(in, n * n, sizeof *a), product = 1;
    for (size_t i = 0; i < n * n; i++) {
        if (isnan(matrix[i]))
            return NAN;
        a[i] = matrix[i];
    }
    for (size_t k = 0; k < n; k++) {
        size_t pivot = k;
        for (size_t i = k + 1; i < n; i++)
            if (fabsl(a[i * n + k]) > fabsl(a[pivot * n + k]))
                pivot = i;
        if (a[pivot * n + k] == 0)
            return 0;
        for (size_t j = k; j < n; j++) {
            long double held = a[k * n + j];
            a[k * n + j] = a[pivot * n + j];
            a[pivot * n + j] = held;
        }
        product *= pivot == k ? a[k * n + k] : -a[k * n + k];
        for (size_t i = k + 1; i < n; i++) {
            interp_poll(in);
            long double factor = a[i * n + k] / a[k * n + k];
            for (size_t j = k + 1; j < n; j++)
                a[i * n + j] -= factor * a[k * n + j];
        }
    }
    return (double)product;
}

static value *run_det(call *c) {
    return map_square(c, determinant);
}

static value *run_trace(call *c) {
    return map_square(c, trace);
}

static value *run_transpose(call *c) {
    interp *in = c->in;
    value *rows = arg_list(c, "matrix");
    size_t height = list_length(in, rows), width = 0;
    value **lists = scratch(in, height, sizeof(value *));
    for (size_t i = 0; i < height; i++) {
        interp_poll(in);
        lists[i] = plain_list(in, list_item(in, rows, i));
        if (!lists[i] || (i > 0 && list_length(in, lists[i]) != width))
            raise_at(c, find_argument(c, "matrix"),
                     "transpose needs a list of equally long lists.");
        width = list_length(in, lists[i]);
    }
    list_builder *columns = builder_new(in);
    size_t mark = pool_mark(in);
    for (size_t j = 0; j < width; j++) {
        list_builder *column = builder_new(in);
        size_t inner = pool_mark(in);
        for (size_t i = 0; i < height; i++) {
            interp_poll(in);
            builder_add(column, list_item(in, lists[i], j));
            pool_drain(in, inner);
        }
        builder_add(columns, builder_finish(column));
        pool_drain(in, mark);
    }
    return builder_finish(columns);
}

static numbers factor_of(call *c, const char *name) {
    numbers xs;
    if (!get_numbers(c->in, arg_value(c, name), &xs) || xs.rank < 1 || xs.rank > 2)
        raise_at(c, find_argument(c, name), "%s must be a list or a matrix of real numbers.", name);
    return xs;
}

static value *run_dot(call *c) {
    numbers a = factor_of(c, "a"), b = factor_of(c, "b");
    size_t inner = a.shape[a.rank - 1];
    if (inner != b.shape[0])
        raise_error(c->in, "a has %zu columns, so b needs %zu rows, not %zu.", inner, inner,
                    b.shape[0]);
    size_t rows = a.rank == 2 ? a.shape[0] : 1, columns = b.rank == 2 ? b.shape[1] : 1;
    size_t shape[] = {a.rank == 2 ? rows : columns, columns}, rank = a.rank + b.rank - 2;
    double *out;
    value *product = make_array(c->in, rank > 0 ? rank : 1, shape, &out);
    for (size_t i = 0; i < rows; i++) {
        for (size_t k = 0; k < inner; k++) {
            interp_poll(c->in);
            for (size_t j = 0; j < columns; j++)
                out[i * columns + j] += a.data[i * inner + k] * b.data[k * columns + j];
        }
    }
    return rank > 0 ? product : list_item(c->in, product, 0);
}

static const formal one_square[] = {
    {"matrix", "A square matrix as a list of rows, or a list of such matrices."}, {0}};

const command matrix_commands[] = {
    {.name = "transpose",
     .run = run_transpose,
     .summary = "The columns of a list of rows.",
     .positional = (const formal[]){{"matrix", "A list of equally long lists of anything."}, {0}},
     .required = 1,
     .example = "[a * b for a, b in transpose([[1, 2, 3], [4, 5, 6]])]"},
    {.name = "dot",
     .run = run_dot,
     .summary = "The product of matrices or vectors; * goes element by element.",
     .positional =
         (const formal[]){{"a", "A matrix or a vector."}, {"b", "A matrix or a vector."}, {0}},
     .required = 2,
     .example = "dot([[0, 2], [0.5, 0]], [10, 4])"},
    {.name = "det",
     .run = run_det,
     .summary = "The determinant.",
     .positional = one_square,
     .required = 1,
     .example = "det([[1, 2], [3, 4]])"},
    {.name = "trace",
     .run = run_trace,
     .summary = "The sum of the diagonal.",
     .positional = one_square,
     .required = 1,
     .example = "trace([[1, 2], [3, 4]])"},
    {0}};
