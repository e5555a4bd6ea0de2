// The tables: an R32UI texture with NEAREST filters, of any width.
uniform highp usampler2D implicit_table;

uint implicit_link(int place) {
    int width = textureSize(implicit_table, 0).x;
    return texelFetch(implicit_table, ivec2(place % width, place / width), 0).r;
}

float implicit_number(int place) {
    return uintBitsToFloat(implicit_link(IMPLICIT_LINKS + place));
}

vec3 implicit_vector(int place) {
    return vec3(implicit_number(place), implicit_number(place + 1), implicit_number(place + 2));
}

// One polynomial: a plane, a cone, a torus, or a quartic height over a rectangle.
float implicit_sheet(uint link, vec3 p) {
    int n = int(link >> 5);
    uint kind = link >> 3 & 3u;
    vec3 d = p - implicit_vector(n), axis = implicit_vector(n + 3);
    float z = dot(d, axis);
    if (kind == 0u) return z;
    vec3 c = implicit_vector(n + 6);
    if (kind == 3u) {
        vec2 at = clamp(vec2(dot(d, c), dot(d, implicit_vector(n + 9))), -1.0, 1.0);
        float height = 0.0;
        int place = n + 26;
        for (int i = 0; i < 5; i++) {
            float row = 0.0;
            for (int j = 0; j <= i; j++) row = row * at.y + implicit_number(place--);
            height = height * at.x + row;
        }
        return z - height;
    }
    float rho = length(d - axis * z);
    if (kind == 1u) return c.x * rho + c.y * z - c.z;
    return c.z * (length(vec2(rho - c.x, z)) - c.y);
}

// The least of some terms, each the greatest of some polynomials.
float implicit_formula(int start, vec3 p) {
    float least = 1e37, greatest = -1e37;
    uint link = 0u;
    for (int place = start; (link & 2u) == 0u; place++) {
        link = implicit_link(place);
        float value = implicit_sheet(link, p);
        greatest = max(greatest, (link & 4u) == 0u ? value : -value);
        if ((link & 1u) != 0u) {
            least = min(least, greatest);
            greatest = -1e37;
        }
    }
    return least;
}

// One body: an octree over the cube round the origin with the half side h.
float implicit_body(uint link, float h, vec3 p) {
    if (any(greaterThan(abs(p), vec3(h)))) return length(max(abs(p) - 0.9 * h, 0.0));
    vec3 offset = p;
    while ((link & 7u) == 0u) {
        vec3 upper = step(0.0, offset);
        link = implicit_link(int(link >> 3) + int(dot(upper, vec3(1.0, 2.0, 4.0))));
        h *= 0.5;
        offset -= (2.0 * upper - 1.0) * h;
    }
    float r = length(offset), cap = 2.0 * h - r;
    float value = float(link >> 3) * h / 128.0 - r;
    if ((link & 7u) > 2u) value = clamp(implicit_formula(int(link >> 3), p), -cap, cap);
    return (link & 1u) == 1u ? value : -value;
}

// The value at IMPLICIT_CENTRE + p. This keeps its digits if the solid is far from the origin.
float implicit_solid_centred(vec3 p) {
    float least = 1e37;
    int index = 0, count = int(implicit_link(0));
    while (index < count) {
        int group = 1 + 3 * index, n = int(implicit_link(group + 1));
        float to_box = length(max(abs(p - implicit_vector(n)) - implicit_vector(n + 3), 0.0));
        if (to_box > 0.0 && (to_box > implicit_number(n + 6) || to_box >= least)) {
            least = min(least, to_box);
            index = int(implicit_link(group));
            continue;
        }
        uint root = implicit_link(group + 2);
        if (root != 0u) {
            mat3 rows = mat3(implicit_vector(n + 10), implicit_vector(n + 13), implicit_vector(n + 16));
            vec3 local = (p - implicit_vector(n + 7)) * rows;
            float value = implicit_body(root, implicit_number(n + 20), local) * implicit_number(n + 19);
            least = min(least, to_box > 0.0 ? max(value, to_box) : value);
        }
        index++;
    }
    return least;
}

// Negative inside and positive outside. Its size is a lower bound on the distance.
float implicit_solid(vec3 p) {
    return implicit_solid_centred(p - IMPLICIT_CENTRE);
}
