// solve_bvp, for real numbers.
#include "binding.hpp"

#include <bvplab/internal/array_problem.hpp>
#include <bvplab/internal/spline.hpp>

namespace python {
namespace {

using In = bvplab::ArraySystem::In;
using Out = bvplab::ArraySystem::Out;

std::vector<double> vector_of(const Array& array) { return {span_of(array).begin(), span_of(array).end()}; }

decltype(bvplab::ArraySystem::equations) at_points(nb::object function) {
    if (function.is_none()) return {};
    return [function = std::move(function)](In x, In y, In p, Out result) {
        const nb::object constants = p.empty() ? nb::none() : array_of(p);
        copy_into(result, function(array_of(x), array_of(y, {y.size() / x.size(), x.size()}), constants), "the result");
    };
}

decltype(bvplab::ArraySystem::conditions) at_ends(nb::object function) {
    if (function.is_none()) return {};
    return [function = std::move(function)](In values, Out result) {
        copy_into(result, function(array_of(values)), "the result");
    };
}

nb::dict solve_system(nb::handle system, const Array& x, const Array& y, const Array& p, double tolerance,
                      double condition_tolerance, std::size_t max_nodes, nb::handle observer) {
    const auto problem =
        bvplab::make_array_problem({vector_of(x), vector_of(y), vector_of(p), at_points(system.attr("equations")),
                                    at_ends(system.attr("conditions")), at_points(system.attr("equations_jacobian")),
                                    at_ends(system.attr("conditions_jacobian"))});
    bvplab::SplineRequest request{vector_of(x), vector_of(y), tolerance, condition_tolerance, max_nodes};
    if (!observer.is_none())
        request.observer = [&](std::size_t nodes, double residual, double miss) { observer(nodes, residual, miss); };
    bvplab::Spline spline = solve_as_spline(*problem, request);

    const std::size_t functions = problem->function_count();
    const std::size_t nodes = spline.nodes.size();
    nb::dict fields;
    fields["status"] = static_cast<int>(spline.verdict);
    fields["message"] = spline.message;
    fields["is_isolated"] = spline.is_isolated;
    fields["x"] = array_of(std::move(spline.nodes));
    fields["y"] = array_of(std::move(spline.values), {functions, nodes});
    fields["yp"] = array_of(std::move(spline.slopes), {functions, nodes});
    fields["p"] = array_of(std::move(spline.unknowns));
    fields["coefficients"] = array_of(std::move(spline.coefficients), {spline.terms, nodes - 1, functions});
    fields["rms_residuals"] = array_of(std::move(spline.rms_residuals));
    fields["bc_residual"] = spline.condition_residual;
    fields["error_estimate"] = spline.error_estimate;
    fields["niter"] = spline.meshes;
    return fields;
}

}  // namespace

void bind_spline(nb::module_& module) {
    module.def("solve_system", &solve_system, nb::arg(), nb::arg(), nb::arg(), nb::arg(), nb::arg(), nb::arg(),
               nb::arg(), nb::arg().none());
}

}  // namespace python
