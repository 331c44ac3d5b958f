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

/// KINSOL, with a matrix and a linear solver that hold nothing and only call back.
class Session {
public:
    Session(Iteration& iteration, std::span<double> u) {
#if SUNDIALS_VERSION_MAJOR >= 7
        SUNContext_Create(SUN_COMM_NULL, &context_);
        SUNContext_ClearErrHandlers(context_);
#else
        SUNContext_Create(nullptr, &context_);
#endif
        u_ = N_VMake_Serial(static_cast<sunindextype>(u.size()), u.data(), context_);
        weights_ = N_VMake_Serial(static_cast<sunindextype>(u.size()), iteration.weights.data(), context_);
        matrix_ = SUNMatNewEmpty(context_);
        matrix_->ops->getid = [](SUNMatrix) { return SUNMATRIX_CUSTOM; };
        matrix_->ops->zero = [](SUNMatrix) { return 0; };
        linear_ = SUNLinSolNewEmpty(context_);
        linear_->content = &iteration;
        linear_->ops->gettype = [](SUNLinearSolver) { return SUNLINEARSOLVER_DIRECT; };
        linear_->ops->solve = [](SUNLinearSolver self, SUNMatrix, N_Vector x, N_Vector b, sunrealtype) {
            return Iteration::guarded(self->content, [&](Iteration& it) { return it.solve(values(b), values(x)); });
        };
        memory_ = KINCreate(context_);
#if SUNDIALS_VERSION_MAJOR < 7
        KINSetErrHandlerFn(
            memory_, [](int, const char*, const char*, char*, void*) {}, nullptr);
#endif
        KINInit(
            memory_,
            [](N_Vector at, N_Vector r, void* self) {
                return Iteration::guarded(self, [&](Iteration& it) { return it.residual(values(at), values(r)); });
            },
            u_);
        KINSetUserData(memory_, &iteration);
        KINSetLinearSolver(memory_, linear_, matrix_);
        KINSetJacFn(memory_, [](N_Vector at, N_Vector, SUNMatrix, void* self, N_Vector, N_Vector) {
            return Iteration::guarded(self, [&](Iteration& it) { return it.linearize(values(at)); });
        });
    }
    Session(const Session&) = delete;
    Session& operator=(const Session&) = delete;

    ~Session() {
        KINFree(&memory_);
        SUNLinSolFreeEmpty(linear_);
        SUNMatFreeEmpty(matrix_);
        N_VDestroy(weights_);
        N_VDestroy(u_);
        SUNContext_Free(&context_);
    }

    int run(int strategy, int most_iterations) {
        KINSetMaxSetupCalls(memory_, 1);
        KINSetMaxNewtonStep(memory_, 1e150);
        KINSetFuncNormTol(memory_, 1e-300);
        KINSetScaledStepTol(memory_, 1e-15);
        KINSetNumMaxIters(memory_, most_iterations);
        return KINSol(memory_, u_, strategy, weights_, weights_);
    }

private:
    SUNContext context_ = nullptr;
    N_Vector u_, weights_;
    SUNMatrix matrix_;
    SUNLinearSolver linear_;
    void* memory_;
};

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
        const int flag = Session(iteration, iterate).run(task.is_linear() ? KIN_NONE : strategy_, most_iterations);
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
