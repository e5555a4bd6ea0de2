static double implicit_dot(const double *a, const double *b) {
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}

static double implicit_min(double a, double b) { return b < a ? b : a; }

static double implicit_max(double a, double b) { return b > a ? b : a; }

/* The distance from a point to a box round the origin. */
static double implicit_beyond(double x, double y, double z, double a, double b, double c) {
    x = implicit_max(fabs(x) - a, 0.0);
    y = implicit_max(fabs(y) - b, 0.0);
    z = implicit_max(fabs(z) - c, 0.0);
    return sqrt(x * x + y * y + z * z);
}

/* One polynomial: a plane, a cone, a torus, or a quartic height over a rectangle. */
static double implicit_sheet(uint32_t link, const double p[3]) {
    const double *n = implicit_numbers + (link >> 5), *c = n + 12;
    const uint32_t kind = link >> 3 & 3;
    const double d[3] = {p[0] - n[0], p[1] - n[1], p[2] - n[2]};
    const double z = implicit_dot(d, n + 3);
    if (kind == 0) return z;
    if (kind == 3) {
        const double x = implicit_min(implicit_max(implicit_dot(d, n + 6), -1.0), 1.0);
        const double y = implicit_min(implicit_max(implicit_dot(d, n + 9), -1.0), 1.0);
        double g = c[14] * x + (c[13] * y + c[12]);
        g = g * x + ((c[11] * y + c[10]) * y + c[9]);
        g = g * x + (((c[8] * y + c[7]) * y + c[6]) * y + c[5]);
        return z - (g * x + ((((c[4] * y + c[3]) * y + c[2]) * y + c[1]) * y + c[0]));
    }
    const double r[3] = {d[0] - n[3] * z, d[1] - n[4] * z, d[2] - n[5] * z};
    const double rho = sqrt(implicit_dot(r, r));
    if (kind == 1) return n[6] * rho + n[7] * z - n[8];
    return n[8] * (sqrt((rho - n[6]) * (rho - n[6]) + z * z) - n[7]);
}

/* The least of some terms, each the greatest of some polynomials. */
static double implicit_formula(const uint32_t *link, const double p[3]) {
    double least = DBL_MAX, greatest = -DBL_MAX;
    for (;; link++) {
        const double value = implicit_sheet(*link, p);
        greatest = implicit_max(greatest, *link & 4 ? -value : value);
        if (*link & 1) {
            least = implicit_min(least, greatest);
            greatest = -DBL_MAX;
        }
        if (*link & 2) return least;
    }
}

/* One body: an octree over the cube round the origin with the half side h. */
static double implicit_body(uint32_t link, double h, const double p[3]) {
    double x = p[0], y = p[1], z = p[2];
    if (fabs(x) > h || fabs(y) > h || fabs(z) > h) {
        return implicit_beyond(x, y, z, 0.9 * h, 0.9 * h, 0.9 * h);
    }
    while ((link & 7) == 0) {
        link = implicit_links[(link >> 3) + !signbit(x) + 2 * !signbit(y) + 4 * !signbit(z)];
        h *= 0.5;
        x -= copysign(h, x);
        y -= copysign(h, y);
        z -= copysign(h, z);
    }
    const double r = sqrt(x * x + y * y + z * z), cap = 2.0 * h - r;
    double value = (link >> 3) * h / 128.0 - r;
    if ((link & 7) > 2) {
        value = implicit_formula(implicit_links + (link >> 3), p);
        value = implicit_max(implicit_min(value, cap), -cap);
    }
    return link & 1 ? value : -value;
}

double implicit_solid(const double p[3]);

/* Negative inside and positive outside. Its size is a lower bound on the distance. */
double implicit_solid(const double p[3]) {
    const double *centre = implicit_numbers;
    const double x = p[0] - centre[0], y = p[1] - centre[1], z = p[2] - centre[2];
    double least = DBL_MAX;
    uint32_t index = 0;
    if (!isfinite(x + y + z)) return NAN;
    while (index < implicit_links[0]) {
        const uint32_t *group = implicit_links + 1 + 3 * index;
        const double *n = implicit_numbers + group[1];
        const double to_box = implicit_beyond(x - n[0], y - n[1], z - n[2], n[3], n[4], n[5]);
        if (to_box > 0.0 && (to_box > n[6] || to_box >= least)) {
            least = implicit_min(least, to_box);
            index = group[0];
            continue;
        }
        if (group[2] != 0) {
            const double d[3] = {x - n[7], y - n[8], z - n[9]};
            const double q[3] = {
                implicit_dot(n + 10, d), implicit_dot(n + 13, d), implicit_dot(n + 16, d)};
            const double value = implicit_body(group[2], n[20], q) * n[19];
            least = implicit_min(least, to_box > 0.0 ? implicit_max(value, to_box) : value);
        }
        index++;
    }
    return least;
}
