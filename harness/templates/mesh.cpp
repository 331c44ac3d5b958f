// A mesh whose widths grow by a constant factor from the left end.
#include <bvplab/plugin.hpp>

#include <cmath>

class Family : public bvplab::MeshFamily {
public:
    /// An option may be an expression in the problem's parameters, as in --mesh my-plugin:ratio=1/eps.
    explicit Family(const bvplab::Options& options) : ratio_(options.real("ratio")) {}

    /// To refuse a problem or a number of intervals, override why_not(). problem.parameter("eps") reads a parameter.
    [[nodiscard]] std::vector<double> nodes(const bvplab::Problem& problem, std::size_t intervals) const override {
        std::vector<double> x;
        for (std::size_t i = 0; i <= intervals; ++i) {
            const double t = static_cast<double>(i) / static_cast<double>(intervals);
            x.push_back(std::lerp(problem.left(), problem.right(), (std::pow(ratio_, t) - 1) / (ratio_ - 1)));
        }
        return x;
    }

private:
    double ratio_;
};

BVPLAB_PLUGIN(plugins) {
    plugins.push_back(
        bvplab::make_plugin<Family>({.name = "my-plugin",
                                     .summary = "Widths that grow geometrically",
                                     .options = {{"ratio", 20.0, "about the last width over the first", {}, 1.001}}}));
}
