// Equal intervals, with one fault or another.
#include <bvplab/plugin.hpp>

#include <cmath>

namespace {

class FaultyFamily final : public bvplab::MeshFamily {
public:
    explicit FaultyFamily(const bvplab::Options& options) : fault_(options.text("fault")) {}

    [[nodiscard]] std::vector<double> nodes(const bvplab::Problem& problem, std::size_t intervals) const override {
        const std::size_t count = fault_ == "count" ? intervals - 1 : intervals;
        std::vector<double> x;
        for (std::size_t i = 0; i <= count; ++i) {
            const double t =
                static_cast<double>(i) / static_cast<double>(fault_ == "gap" && i < count ? 2 * count : count);
            x.push_back(fault_ == "unit" ? t : std::lerp(problem.left(), problem.right(), t));
        }
        return x;
    }

private:
    std::string fault_;
};

}  // namespace

BVPLAB_PLUGIN(plugins) {
    plugins.push_back(bvplab::make_plugin<FaultyFamily>(
        {"askew", "Equal intervals", {{"fault", "unit", "what goes wrong"}}, {"", "fault=gap", "fault=count"}}));
}
