// A problem in C++:  y'' = 2 y^3,  y(0) = 1 / a,  y(1) = 1 / (1 + a),  whose solution is 1 / (x + a).
#include <bvplab/lambda_problem.hpp>
#include <bvplab/plugin.hpp>

static std::unique_ptr<bvplab::Problem> make(const bvplab::Options& parameters) {
    const double a = parameters.real("a");  // --set a=0.1 changes it.
    return bvplab::make_problem(
        {.interval = {0, 1},
         .functions = {{"y", 2}},
         .exact = [a](double x, std::size_t /*function*/) { return 1 / (x + a); }},
        // z[0] is y and z[1] is y'. Set f[0] to y''. The derivatives of both lambdas are taken for you.
        [](double /*x*/, const auto& z, auto& f) { f[0] = 2 * pow(z[0], 3); },
        // at(x) is z at x. Each g is to vanish.
        [a](const auto& at, auto& g) {
            g[0] = at(0)[0] - 1 / a;
            g[1] = at(1)[0] - 1 / (1 + a);
        });
}

BVPLAB_PLUGIN(plugins) {
    plugins.push_back(bvplab::make_plugin({.name = "my-plugin",
                                           .summary = "A cubic reaction",
                                           .options = {{"a", 1.0, "the distance of the pole", {}, 1e-6}}},
                                          make));
}
