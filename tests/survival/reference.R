# Records reference.json from R's survival package. The tests read that file and need no R.
# Run from this folder: Rscript reference.R > reference.json
library(survival)
data(reliability)
men <- subset(boot::channing, sex == "Male")
sets <- list(
  fans = Surv(genfan$hours, genfan$status),
  motors = Surv(imotor$time, imotor$status),
  capacitor = Surv(capacitor$time, capacitor$status),
  fluid = Surv(ifluid$time),
  channing_men = Surv(men$exit, men$cens)
)
later <- subset(men, exit > 816 & exit > entry)
delayed <- list(channing_entry = Surv(pmax(later$entry, 816), later$exit, later$cens))

numbers <- function(x) paste0("[", paste(ifelse(is.finite(x), sprintf("%.10g", x), "null"), collapse = ", "), "]")
object <- function(...) {
  x <- c(...)
  paste0("{\n", paste0('"', names(x), '": ', x, collapse = ",\n"), "\n}")
}
curves <- function(y) {
  km <- function(type) survfit(y ~ 1, conf.type = type)
  at <- km("plain")$n.event > 0
  limits <- function(type) object(low = numbers(km(type)$lower[at]), high = numbers(km(type)$upper[at]))
  s <- km("log-log")
  q <- quantile(s, c(0.25, 0.5))
  object(
    time = numbers(s$time[at]), at_risk = numbers(s$n.risk[at]), survival = numbers(s$surv[at]),
    greenwood = numbers(summary(s)$std.err), hazard = numbers(s$cumhaz[at]),
    hazard_error = numbers(s$std.chaz[at]),
    log_log = limits("log-log"), log_wald = limits("log"), wald = limits("plain"),
    quantile = numbers(q$quantile), quantile_low = numbers(q$lower), quantile_high = numbers(q$upper)
  )
}
control <- survreg.control(rel.tolerance = 1e-13, maxiter = 200)
regression <- function(y, dist, ...) survreg(y ~ 1, dist = dist, control = control, ...)
fits <- function(y) {
  w <- regression(y, "weibull")
  b10 <- predict(w, data.frame(x = 1), type = "uquantile", p = 0.1, se.fit = TRUE)
  drop <- function(shape) 2 * (w$loglik[1] - regression(y, "weibull", scale = 1 / shape)$loglik[1]) - qchisq(0.95, 1)
  shape_limits <- c(uniroot(drop, c(0.4, 1) / w$scale, tol = 1e-12)$root, uniroot(drop, c(1, 1.8) / w$scale, tol = 1e-12)$root)
  e <- regression(y, "exponential")
  # From its own starting value, survreg stops far short of the Rayleigh maximum for the fluid.
  r <- regression(y, "rayleigh", init = log(max(y[, "time"])))
  s <- regression(y, "extreme")
  l <- regression(y, "loglogistic")
  object(
    weibull = numbers(c(1 / w$scale, exp(coef(w)), w$loglik[1])),
    weibull_log_errors = numbers(rev(sqrt(diag(vcov(w))))),
    weibull_log_b10 = numbers(c(b10$fit, b10$se.fit)),
    weibull_shape_limits = numbers(shape_limits),
    exponential = numbers(c(exp(coef(e)), e$loglik[1])),
    rayleigh = numbers(c(exp(coef(r)) / sqrt(2), r$loglik[1])),
    sev = numbers(c(coef(s), s$scale, s$loglik[1])),
    burr_xii = numbers(c(1 / l$scale, exp(coef(l)), l$loglik[1]))
  )
}
imotor$x <- 11604.518 / (imotor$temp + 273.15)
aft <- survreg(Surv(time, status) ~ x, imotor, control = control)
use <- predict(aft, data.frame(x = 11604.518 / 403.15), type = "uquantile", p = 0.1, se.fit = TRUE)
cox <- coxph(Surv(time, status) ~ x, imotor)
binary <- glm(time <= 528 & status == 1 ~ x, binomial("cloglog"), imotor, epsilon = 1e-12)
causes <- summary(survfit(Surv(time, factor(status, c(2, 1, 3))) ~ 1, boot::melanoma), times = 3652.5)
models <- object(
  aft = numbers(c(coef(aft)[2], aft$scale, use$fit, use$se.fit)),
  cox = numbers(c(coef(cox), sqrt(vcov(cox)))),
  binary = numbers(summary(binary)$coefficients[2, 1:2]),
  incidence = numbers(causes$pstate[2:3]),
  incidence_error = numbers(causes$std.err[2:3])
)
cat(object(curves = object(sapply(c(sets, delayed), curves)), fits = object(sapply(sets, fits)), models = models), "\n", sep = "")
