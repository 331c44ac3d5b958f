// SUNDIALS KINSOL with its line search, solving through the chosen linear plugin.
//
// KINSOL's own tests are absolute, and take NaN for success. So they are set out of reach, and the project's test
// judges each correction as KINSOL asks for it.
#include <bvplab/plugin.hpp>

#include <fmt/format.h>
#include <kinsol/kinsol.h>
#include <nvector/nvector_serial.h>

#include <algorithm>
#include <cmath>
#include <exception>
#include <utility>

namespace kinsol {
namespace {

using bvplab::NonlinearTask;
using bvplab::Outcome;
using bvplab::Status;

std::span<double> values(N_Vector vector) {
    return {N_VGetArrayPointer(vector), static_cast<std::size_t>(N_VGetLength(vector))};
}

/// What the callbacks share.
class Iteration {
public:
    Iteration(NonlinearTask& task, std::span<double> u, int most_iterations)
        : weights(u.size()),
          task_(&task),
          u_(u),
          r_(u.size()),
          correction_(u.size()),
          residuals_left_(30 * most_iterations) {
        task.rescale(u, {});
        for (std::size_t i = 0; i < u.size(); ++i) weights[i] = 1 / task.scale(i);
    }

    /// The line search never ends on a residual whose squares are not finite; the code 1 shortens the step instead.
    int residual(std::span<const double> u, std::span<double> r) {
        if (--residuals_left_ < 0) return -1;
        if (!task_->residual(u, r)) return 1;
        double squares = 0;
        for (std::size_t i = 0; i < r.size(); ++i) squares += r[i] * weights[i] * r[i] * weights[i];
        return std::isfinite(squares) ? 0 : 1;
    }

    int linearize(std::span<const double> u) {
        std::ranges::copy(u, u_.begin());
        if (std::exchange(has_stepped_, true)) task_->report(u_, change_, 1);
        return stop_unless(task_->linearize(u_, r_));
    }

    /// KINSOL passes b = -r, and needs it unchanged.
    int solve(std::span<const double> b, std::span<double> x) {
        if (stop_unless(task_->solve(b, x)) != 0) return -1;
        std::ranges::transform(x, correction_.begin(), [](double value) { return -value; });
        return judge() ? -1 : 0;
    }

    /// KINSOL stops by itself at the rounding floor, with a flag that proves nothing either way.
    void judge_last(std::span<const double> u) {
        for (int look = 0; look < 2 && !outcome; ++look) {
            if (linearize(u) == 0 && stop_unless(task_->solve(r_, correction_)) == 0) judge();
            has_stepped_ = false;
        }
    }

    /// No exception may pass through KINSOL's C code.
    template <class Action>
    static int guarded(void* self, const Action& action) {
        Iteration& iteration = *static_cast<Iteration*>(self);
        try {
            return action(iteration);
        } catch (...) {
            iteration.exception = std::current_exception();
            return -1;
        }
    }

    std::vector<double> weights;
    std::optional<Outcome> outcome;
    std::exception_ptr exception;

private:
    int stop_unless(Outcome step) {
        if (step.solved()) return 0;
        outcome = std::move(step);
        return -1;
    }

    bool judge() {
        task_->rescale(u_, correction_);
        change_ = task_->norm(correction_);
        if (!task_->finish(u_, correction_)) return false;
        task_->report(u_, change_, 1);
        outcome = Outcome::success();
        return true;
    }

    NonlinearTask* task_;
    std::span<double> u_;
    std::vector<double> r_, correction_;
    int residuals_left_;
    bool has_stepped_ = false;
    double change_ = 0;
};

/// These calls fail only for want of memory, or with a library that is not the one that this was compiled for.
void require(bool has_succeeded, const char* call) {
    if (!has_succeeded) throw std::runtime_error(fmt::format("kinsol could not be set up: {} failed", call));
}

/// Owns what `call` has made.
template <class Object, class Free>
auto owned(Object* object, const char* call, Free free) {
    require(object != nullptr, call);
    return std::shared_ptr<Object>(object, free);
}

#if SUNDIALS_VERSION_MAJOR >= 6
using Real = sunrealtype;

auto new_context() {
    SUNContext context = nullptr;
#if SUNDIALS_VERSION_MAJOR >= 7
    require(SUNContext_Create(SUN_COMM_NULL, &context) == 0 && SUNContext_ClearErrHandlers(context) == 0,
            "SUNContext_Create");
#else
    require(SUNContext_Create(nullptr, &context) == 0, "SUNContext_Create");
#endif
    return owned(context, "SUNContext_Create", [](SUNContext made) { SUNContext_Free(&made); });
}
#else
using Real = realtype;
#endif

/// KINSOL, with a matrix and a linear solver that hold nothing and only call back. From version 6 on, each object is
/// made in a `context`. Returns KINSOL's flag.
template <class... Context>
int run_kinsol(Iteration& iteration, std::span<double> u, int strategy, int most_iterations, Context... context) {
    const auto vector_of = [&](double* data) {
        return owned(N_VMake_Serial(static_cast<sunindextype>(u.size()), data, context...), "N_VMake_Serial",
                     N_VDestroy);
    };
    const auto iterate = vector_of(u.data());
    const auto weights = vector_of(iteration.weights.data());
    const auto matrix = owned(SUNMatNewEmpty(context...), "SUNMatNewEmpty", SUNMatFreeEmpty);
    matrix->ops->getid = [](SUNMatrix) { return SUNMATRIX_CUSTOM; };
    matrix->ops->zero = [](SUNMatrix) { return 0; };
    const auto linear = owned(SUNLinSolNewEmpty(context...), "SUNLinSolNewEmpty", SUNLinSolFreeEmpty);
    linear->content = &iteration;
    linear->ops->gettype = [](SUNLinearSolver) { return SUNLINEARSOLVER_DIRECT; };
    linear->ops->solve = [](SUNLinearSolver self, SUNMatrix, N_Vector x, N_Vector b, Real) {
        return Iteration::guarded(self->content, [&](Iteration& it) { return it.solve(values(b), values(x)); });
    };
    const auto residual = [](N_Vector at, N_Vector r, void* self) {
        return Iteration::guarded(self, [&](Iteration& it) { return it.residual(values(at), values(r)); });
    };
    const auto linearize = [](N_Vector at, N_Vector, SUNMatrix, void* self, N_Vector, N_Vector) {
        return Iteration::guarded(self, [&](Iteration& it) { return it.linearize(values(at)); });
    };
    const auto solver = owned(KINCreate(context...), "KINCreate", [](void* made) { KINFree(&made); });
    void* const memory = solver.get();
#if SUNDIALS_VERSION_MAJOR < 7
    const auto keep_quiet = [](int, const char*, const char*, char*, void*) {};
    require(KINSetErrHandlerFn(memory, keep_quiet, nullptr) == 0, "KINSetErrHandlerFn");
#endif
    require(KINInit(memory, residual, iterate.get()) == 0, "KINInit");
    require(KINSetUserData(memory, &iteration) == 0, "KINSetUserData");
    require(KINSetLinearSolver(memory, linear.get(), matrix.get()) == 0, "KINSetLinearSolver");
    require(KINSetJacFn(memory, linearize) == 0, "KINSetJacFn");
    require(KINSetMaxSetupCalls(memory, 1) == 0, "KINSetMaxSetupCalls");
    require(KINSetMaxNewtonStep(memory, 1e150) == 0, "KINSetMaxNewtonStep");
    require(KINSetFuncNormTol(memory, 1e-300) == 0, "KINSetFuncNormTol");
    require(KINSetScaledStepTol(memory, 1e-15) == 0, "KINSetScaledStepTol");
    require(KINSetNumMaxIters(memory, most_iterations) == 0, "KINSetNumMaxIters");
    return KINSol(memory, iterate.get(), strategy, weights.get(), weights.get());
}

const char* reason_for(int flag) {
    if (flag == KIN_MAXITER_REACHED) return "it reached max_iterations";
    if (flag == KIN_LINESEARCH_NONCONV || flag == KIN_LINESEARCH_BCFAIL || flag >= 0)
        return "its line search found no better point";
    return "the equations overflow or leave their domain along its step";
}

class Kinsol final : public bvplab::NonlinearSolver {
public:
    explicit Kinsol(const bvplab::Options& options)
        : strategy_(options.text("strategy") == "none" ? KIN_NONE : KIN_LINESEARCH),
          most_iterations_(options.integer("max_iterations")) {}

    [[nodiscard]] Outcome solve(NonlinearTask& task, std::span<double> u) override {
        const int most_iterations = task.is_tentative() ? std::min(most_iterations_, 24) : most_iterations_;
        Iteration iteration(task, u, most_iterations);
        std::vector<double> iterate(u.begin(), u.end());
        const int strategy = task.is_linear() ? KIN_NONE : strategy_;
#if SUNDIALS_VERSION_MAJOR >= 6
        const int flag = run_kinsol(iteration, iterate, strategy, most_iterations, new_context().get());
#else
        const int flag = run_kinsol(iteration, iterate, strategy, most_iterations);
#endif
        if (iteration.exception) std::rethrow_exception(iteration.exception);
        iteration.judge_last(iterate);
        return iteration.outcome.value_or(
            Outcome{Status::not_converged, fmt::format("kinsol stopped with flag {}: {}", flag, reason_for(flag))});
    }

private:
    int strategy_, most_iterations_;
};

}  // namespace
}  // namespace kinsol

BVPLAB_PLUGIN(plugins) {
    plugins.push_back(bvplab::make_plugin<kinsol::Kinsol>({
        .name = "kinsol",
        .summary = "Newton iteration with a line search, from SUNDIALS",
        .options = {{"strategy", "linesearch", "none takes full steps", {"linesearch", "none"}},
                    {"max_iterations", 200, "the most iterations on one mesh", {}, 1, 1e6}},
        .priority = 50,
    }));
}
