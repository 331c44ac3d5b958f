#include <bvplab/plugin.hpp>

namespace uniform {
namespace {

class Uniform final : public bvplab::MeshFamily {
public:
    [[nodiscard]] std::vector<double> nodes(const bvplab::Problem& problem, std::size_t intervals) const override {
        const bvplab::Mesh mesh = bvplab::Mesh::uniform(problem, intervals);
        return {mesh.nodes().begin(), mesh.nodes().end()};
    }
};

}  // namespace
}  // namespace uniform

BVPLAB_PLUGIN(plugins) {
    plugins.push_back(bvplab::make_plugin<uniform::Uniform>(
        {.name = "uniform", .summary = "Equal intervals, or as near as the breakpoints allow"}));
}
