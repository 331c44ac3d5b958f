// A problem file is refused with an InputError, or gives a problem that can be evaluated.
#include <bvplab/internal/posed.hpp>
#include <bvplab/internal/problem_notes.hpp>
#include <bvplab/outcome.hpp>
#include <bvplab/samples.hpp>

#include <cstdint>

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
    try {
        const auto posed = bvplab::parse_problem({reinterpret_cast<const char*>(data), size});
        const bvplab::Problem* problem = &standard_form_of(*posed);
        bvplab::Samples samples(*problem, problem->shape().interval);
        samples.evaluate_with_jacobian(std::vector<double>(problem->unknown_count()));
        std::vector<double> g(problem->shape().conditions.size());
        std::vector<double> jacobian(g.size() * problem->condition_input_count());
        problem->conditions(std::vector<double>(problem->condition_input_count()), g, jacobian);
        if (const auto& check = notes_of(*posed)->check_exact) check();
    } catch (const bvplab::InputError&) {
        return 0;
    }
    return 0;
}
