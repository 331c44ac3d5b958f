// The parts of a solve, through the interfaces that the drivers use. Rates are intervals or points per second.
#include <bvplab/eigenvalues.hpp>
#include <bvplab/internal/document.hpp>
#include <bvplab/internal/methods.hpp>
#include <bvplab/internal/problem_notes.hpp>
#include <bvplab/problem_file.hpp>
#include <bvplab/sweep.hpp>

#include <benchmark/benchmark.h>

namespace {

constexpr std::size_t intervals = 256;

/// A discrete system at the solution of a catalogue problem, linearized and factored.
struct Prepared {
    Prepared(const char* name, const char* method) : problem(bvplab::load_problem(name)) {
        const bvplab::Registry registry = bvplab::Registry::standard();
        const auto discretization = bvplab::create<bvplab::Discretization>(registry, method);
        const std::vector<double> scales(problem->quantity_count(), 1);
        discretization->configure(*problem, 0);
        system = discretization->discretize(*problem, bvplab::Mesh::uniform(*problem, intervals), {scales});
        linear = bvplab::create<bvplab::LinearSolver>(registry, "abd");
        u = r = x = std::vector<double>(system->size());
        system->start(bvplab::solve(*problem).solution, u);
        system->linearize(u, r);
        if (!linear->prepare(system->matrix()).solved()) throw std::runtime_error("the benchmark's matrix is singular");
    }

    std::unique_ptr<bvplab::Problem> problem;
    std::unique_ptr<bvplab::DiscreteSystem> system;
    std::unique_ptr<bvplab::LinearSolver> linear;
    std::vector<double> u, r, x;
};

template <class Action>
void add(const std::string& name, std::size_t items, const Action& action) {
    benchmark::RegisterBenchmark(name.c_str(), [=](benchmark::State& state) {
        while (state.KeepRunning()) action();
        state.SetItemsProcessed(static_cast<std::int64_t>(state.iterations() * items));
    });
}

void add_kernels(const char* name, const char* method) {
    const auto p = std::make_shared<Prepared>(name, method);
    const std::string suffix = std::string("/") + name + "/" + method;
    add("residual" + suffix, intervals, [p] { p->system->residual(p->u, p->r); });
    add("linearize" + suffix, intervals, [p] { p->system->linearize(p->u, p->r); });
    add("factor" + suffix, intervals, [p] { benchmark::DoNotOptimize(p->linear->prepare(p->system->matrix())); });
    add("solve" + suffix, intervals, [p] { benchmark::DoNotOptimize(p->system->solve(*p->linear, p->r, p->x)); });
    add("solution" + suffix, intervals, [p] { benchmark::DoNotOptimize(p->system->solution(p->u)); });
}

void add_evaluation(const char* name) {
    const std::shared_ptr<bvplab::Problem> problem = bvplab::load_problem(name);
    const auto samples =
        std::make_shared<bvplab::Samples>(*problem, bvplab::Mesh::uniform(*problem, intervals - 1).nodes());
    std::ranges::fill(samples->states(), 0.3);
    add(std::string("evaluate/") + name, intervals, [problem, samples] { samples->evaluate_with_jacobian(); });
}

void add_whole_solves() {
    const std::shared_ptr<bvplab::Problem> rod = bvplab::load_problem("rod-radiation");
    add("adapt/rod-radiation", 1, [rod] { benchmark::DoNotOptimize(bvplab::solve(*rod)); });
    for (const char* method : {"fd", "collocation"}) {
        for (const std::size_t count : {100'000, 1'000'000}) {
            add("fixed/" + std::string(method) + "/" + std::to_string(count), count,
                [=] { benchmark::DoNotOptimize(bvplab::solve(*rod, {.intervals = count, .discretization = method})); });
        }
    }
    for (const auto& [name, count] :
         {std::pair<const char*, std::size_t>{"coffey-evans", 10}, {"standing-wave", 100}}) {
        add("eigen/" + std::string(name) + "/" + std::to_string(count), count,
            [problem = std::shared_ptr(bvplab::load_problem(name)), wanted = count] {
                benchmark::DoNotOptimize(eigenvalues(*problem, wanted, {.tolerance = 1e-10}));
            });
    }
}

/// An item is a point. The cold solves are at the values of the sweep's points, with and without making the problem.
void add_sweep(const std::string& name, const std::string& parameter, double from, double to) {
    const bvplab::SweepOptions options{{.tolerance = 1e-10}};
    const bvplab::Family family = bvplab::load_family(name, parameter);
    std::vector<double> values;
    std::vector<std::shared_ptr<bvplab::Problem>> problems;
    for (const bvplab::SweepPoint& point : sweep(family, from, to, options).points)
        problems.push_back(bvplab::load_problem(name, {{parameter, values.emplace_back(point.value)}}));
    const std::string file = bvplab::find_problem_file(name);
    const std::string text = bvplab::read_input_file(file);
    add("sweep/" + name, values.size(), [=] { benchmark::DoNotOptimize(sweep(family, from, to, options)); });
    add("cold/" + name, values.size(), [=] {
        for (const double value : values)
            benchmark::DoNotOptimize(solve(*bvplab::parse_problem(text, {{parameter, value}}), options.solve));
    });
    add("cold-solve-alone/" + name, values.size(), [=] {
        for (const auto& problem : problems) benchmark::DoNotOptimize(solve(*problem, options.solve));
    });
}

}  // namespace

int main(int argc, char** argv) {
    benchmark::Initialize(&argc, argv);
    for (const char* name : {"rod-radiation", "cash-23", "curved-cantilever"}) add_evaluation(name);
    add_kernels("rod-radiation", "collocation:stages=7");
    add_kernels("cash-31", "collocation:stages=6");
    add_kernels("rod-radiation", "fd");
    add_whole_solves();
    add_sweep("bratu-lower", "lambda", 0.1, 4);
    add_sweep("cash-23", "mu", 1, 15);
    benchmark::RunSpecifiedBenchmarks();
}
