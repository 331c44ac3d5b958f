#include "posed/answers.hpp"

#include "core/numbers.hpp"

namespace bvplab {
namespace {

/// No node is among them, since an unknown point moves, and a jump with it.
constexpr std::array sampled_fractions{0.003, 0.17, 0.5, 0.77, 0.997};

void add_gaps(const Solution& a, const Solution& b, double blur, std::vector<Gap>& gaps) {
    std::vector<double> x;
    for (std::size_t i = 0; i < a.mesh().intervals(); ++i) {
        const double to_end = std::min(a.mesh()[i] - a.mesh()[0], a.mesh().nodes().back() - a.mesh()[i]);
        if (a.mesh().width(i) < blur * to_end) continue;
        for (const double t : sampled_fractions) x.push_back(a.mesh().point(i, t));
    }
    std::erase_if(x, [&](double at) { return at < b.mesh()[0] || at > b.mesh().nodes().back(); });
    std::vector<double> of_a(x.size() * a.state_count());
    std::vector<double> of_b(of_a.size());
    a.states(x, of_a);
    b.states(x, of_b);
    for (std::size_t state = 0; state < a.state_count(); ++state) {
        Gap& gap = gaps.emplace_back();
        for (std::size_t i = state * x.size(); i < (state + 1) * x.size(); ++i) {
            gap.apart = std::isnan(of_a[i] - of_b[i]) ? infinity : std::max(gap.apart, std::abs(of_a[i] - of_b[i]));
            gap.size = std::max(gap.size, std::abs(of_b[i]));
        }
    }
}

}  // namespace

std::vector<Gap> gaps_between(const PosedAnswer& a, const PosedAnswer& b, double blur) {
    std::vector<Gap> gaps;
    add_gaps(a.solution, b.solution, blur, gaps);
    for (std::size_t i = 0; i < a.outputs.size(); ++i) {
        const Output& first = a.outputs[i];
        const Output& second = b.outputs[i];
        if (first.curve.empty() || second.curve.empty()) {
            gaps.push_back({std::abs(first.value - second.value), std::abs(second.value)});
        } else {
            add_gaps(first.curve, second.curve, blur, gaps);
        }
    }
    return gaps;
}

std::string part_name(const Problem& problem, const PosedAnswer& answer, std::size_t part) {
    return part < problem.state_count() ? problem.quantity_name(part)
                                        : answer.outputs[part - problem.state_count()].name;
}

void withdraw(Output& output, const std::string& cause) {
    output = {output.name, output.kind, not_a_number, {}, output.message.empty() ? cause : output.message};
}

}  // namespace bvplab
