/* Every verdict is in the file before it is in memory. */
#include "filing.h"

static bool store_verdicts(struct work *work, const struct judge_request *request,
                           const struct verdict *verdicts, size_t count, const struct spending *spending,
                           struct error *err)
{
    if (!store_begin(work->store, err))
        return false;
    bool ok = store_add_verdicts(work->store, request->question, request->asked_in, verdicts, count, err) &&
              (!spending || store_add_spending(work->store, request->purpose, spending, err));
    return store_commit(work->store, ok, err);
}

bool file_verdicts(struct work *work, const struct judge_request *request, const struct verdict *verdicts,
                   size_t count, const struct spending *spending, struct error *err)
{
    work_mutex_lock(work);
    bool ok = store_verdicts(work, request, verdicts, count, spending, err);
    if (ok) {
        for (size_t i = 0; i < count; i++)
            ledger_record(request->ledger, verdicts[i].pair, verdicts[i].answer, request->asked_in);
        for (size_t i = 0; request->ledger == &work->question.ledger && i < count; i++)
            if (verdicts[i].reply)
                shortened_note(&work->question.shortened, &verdicts[i]);
        if (spending)
            spending_add(&work->spending[request->purpose], spending);
        work_touch(work);
    }
    work_mutex_unlock(work);
    return ok;
}
