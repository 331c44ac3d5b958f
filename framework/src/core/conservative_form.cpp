#include <bvplab/samples.hpp>

#include <algorithm>

namespace bvplab {

/// With u'' = F + F_u u + F_u' u', the sum -(k u')' + k' u' + k u'' vanishes.
std::optional<ConservativeForm> conservative_form(const Problem& problem, std::span<const double> x) {
    if (problem.quantity_count() != 2 || problem.function_count() != 1 || problem.state_count() != 2 ||
        !problem.shape().linear)
        return std::nullopt;
    Samples samples(problem, x);
    std::ranges::fill(samples.states(), 0.0);
    samples.evaluate_with_jacobian();
    const std::vector<double> zeros(x.size());
    ConservativeForm form{zeros, zeros, zeros, zeros};
    problem.diffusion(x, samples.states(), form.k, form.b);
    const std::vector<Dependence>& entries = problem.shape().jacobian;
    for (std::size_t i = 0; i < x.size(); ++i) {
        form.f[i] = -form.k[i] * samples.f(0, i);
        for (std::size_t e = 0; e < entries.size(); ++e)
            (entries[e].quantity == 0 ? form.c : form.b)[i] += form.k[i] * samples.jacobian(e, i);
    }
    return form;
}

}  // namespace bvplab
