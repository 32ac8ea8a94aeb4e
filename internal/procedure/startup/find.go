package startup

import (
	"cmp"
	"errors"
	"slices"
	"strings"

	"mcxbench/internal/csc"
	"mcxbench/internal/ss"
	"mcxbench/internal/wire/mc"
	"mcxbench/internal/wire/sipmsg"
)

// find returns the message that a step is to judge, whatever the SS has made of it.
func find(progress []ss.Progress, step csc.Step) (ss.Progress, bool) {
	sent := registers(progress)
	switch {
	case step == ss.FirstRegister && len(sent) > 0:
		return sent[0], true
	case step == ss.Register && len(sent) > 0:
		i := slices.IndexFunc(sent[1:], answersChallenge)
		if i >= 0 {
			return sent[1+i], true
		}
	}
	return first(progress, step, true)
}

// registers lists the REGISTERs of the client, but for those that are refused for what it has kept.
func registers(progress []ss.Progress) (sent []ss.Progress) {
	for i, p := range progress {
		isOwn := p.Step != "" || p.Resembles == ss.Register
		if p.SIP.Method() == "REGISTER" && isOwn && !isRecoverable(progress, i) {
			sent = append(sent, p)
		}
	}
	return sent
}

// answersChallenge is true of the REGISTER that follows a 401, unless it has got another by asking to resynchronise.
func answersChallenge(p ss.Progress) bool {
	params, _ := sipmsg.DigestParams(p.SIP.Request.Get("Authorization"))
	_, hasAUTS := params["auts"]
	resynchronises := hasAUTS && p.Step == ss.FirstRegister
	return p.SIP.Prior.EndsInChallenge() && !resynchronises
}

var errInVain = errors.New("it does not do what this step is for")

// findLookalike returns a request that was probably meant for a step that has not come. It may just as well
// be a probe, or another phone's, so it counts only when the client has sent nothing better.
func findLookalike(progress []ss.Progress, step csc.Step, service mc.Service) (ss.Progress, bool) {
	_, signsIn := first(progress, csc.AuthRequest, true)
	if step == csc.InitialConfig && signsIn { // it has done without
		return ss.Progress{}, false
	}
	for _, p := range progress {
		resembles := p.Resembles == step || step == ss.Authorisation && isFailedAuthorisation(p, service)
		if resembles && !isForOtherService(p, service) {
			p.Problem = cmp.Or(p.Problem, errInVain)
			return p, true
		}
	}
	return ss.Progress{}, false
}

func isForOtherService(p ss.Progress, service mc.Service) bool {
	if p.HTTP == nil || p.Resembles == csc.InitialConfig {
		return false
	}
	path := strings.ToLower(p.HTTP.URL.Path)
	names := func(service mc.Service) bool { return strings.Contains(path, string(service)) }
	return !names(service) && (slices.ContainsFunc(mc.Services, names) || names("mcdata"))
}

// isFailedAuthorisation is true of a REGISTER with the service's info that has not got past the IMS authentication.
func isFailedAuthorisation(p ss.Progress, service mc.Service) bool {
	if p.SIP.Method() != "REGISTER" || p.SIP.Prior.Count == 0 || p.Step != ss.FirstRegister && p.Problem == nil {
		return false
	}
	parts, _ := p.SIP.Request.Parts()
	_, found := parts.Find(service.InfoType())
	return found
}
