package ss

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"mcxbench/internal/csc"
	"mcxbench/internal/security/mikey"
	"mcxbench/internal/wire/mc"
	"mcxbench/internal/wire/mcinfo"
	"mcxbench/internal/wire/resourcelist"
	"mcxbench/internal/wire/sipmsg"
	"mcxbench/internal/wire/xcapdiff"
)

const (
	// fetchWait is how long keys wait for a client that does not fetch the group document, because it has it.
	fetchWait         = 2 * time.Second
	keysAfterDocument = 50 * time.Millisecond
)

// DocumentRequest is what a SUBSCRIBE to the CMS or the GMS holds.
type DocumentRequest struct {
	Info    mcinfo.Info
	List    resourcelist.List
	Service mc.Service // whose ID its keys are derived from
}

// watched is what a document subscription is for.
type watched struct {
	documents []csc.Resource
	keys      []mc.Service // of group A
	keysDue   bool
}

// readDocumentRequest finds by trial which service's ID the client used, since nothing in the request says.
func (s *Server) readDocumentRequest(a *Arrival) (r DocumentRequest, err error) {
	list, found := a.Parts.Find(resourcelist.Type)
	if !found {
		return r, errors.New("it has no resource list")
	}
	for _, r.Service = range mc.Services {
		key := s.Key(*a, r.Service)
		if r.List, err = resourcelist.Parse(list.Content, key); err != nil {
			continue
		}
		for _, kind := range mc.Services {
			if part, found := a.Parts.Find(kind.InfoType()); found {
				r.Info, err = mcinfo.Parse(kind, part.Content, key)
			}
		}
		signature, _ := a.Parts.Find(mc.SignedType)
		integrity := a.keys[r.Service].integrity
		if err == nil && (!s.settings.MCX.SignXML || integrity == nil || integrity.Verify(signature.Content, signedParts(a.Parts)...) == nil) {
			break
		}
	}
	if err == nil && len(r.List.URIs) == 0 {
		return r, errors.New("its resource list has no entry")
	}
	return r, err
}

func (s *Server) watch(entries []string, atGMS bool) (w watched, err error) {
	for _, entry := range entries {
		if r, found := s.Core.Resolve(entry); found && (r.Step == csc.GroupDocument) == atGMS {
			w.documents = append(w.documents, r)
		} else if service, found := s.Core.ResolveKeys(entry); found && atGMS {
			w.keys = append(w.keys, service)
		} else {
			s.record.Notef("the client subscribes to %.200q, which that server does not have", entry)
		}
	}
	if len(w.documents)+len(w.keys) == 0 {
		return w, fmt.Errorf("that server has none of the documents that it lists: %.300q", entries)
	}
	return w, nil
}

// subscribeDocuments takes a SUBSCRIBE of TS 24.484 6.3.13 or TS 24.481 6.3.13, and notifies.
func (s *Server) subscribeDocuments(a *Arrival) *refusal {
	step, scope, host := GroupSubscription, csc.GroupScope, s.Core.GMSHost()
	if s.isMeantForCMS(a) {
		step, scope, host = ConfigSubscription, csc.ConfigScope, strings.TrimPrefix(s.Core.CMS(), "sip:")
	}
	if sub := a.Subscription; sub != nil && len(a.Parts) == 0 { // a refresh or the end
		s.refreshed(*a, "a subscription")
		s.subscribe(*a, Documents, sub.service, host).notifyDocuments()
		return errDone
	}
	_, uploads := a.Parts.Find(mikey.Type)
	_, signed := a.Parts.Find(mc.SignedType)
	// A client may learn only from these documents that it must protect its XML. The start-up's table still wants a CSK.
	inClear := !uploads && !signed && len(a.keys) == 0
	if refused := s.unlock(a); refused != nil && !inClear {
		return s.turnDown(step, "", *a, refused)
	}
	r, err := s.readDocumentRequest(a)
	if err != nil {
		return s.turnDown(step, "", *a, s.unreadable("its body", err))
	}
	w, err := s.watch(r.List.URIs, step == GroupSubscription)
	if err != nil {
		// They may be those of a service that the bench lacks, so this is not yet the step's own request.
		return s.turnDown("", "", *a, refuse(404, "Not Found", "%w", err))
	}
	// One that names the document of another group beside group A's keys is still meant for the step.
	namesGroup := func(entry string) bool { return strings.Contains(entry, xcapdiff.GroupPrefix) }
	if len(w.documents) == 0 && !slices.ContainsFunc(r.List.URIs, namesGroup) {
		step = KeySubscription
	}
	services := slices.Clone(w.keys)
	for _, d := range w.documents {
		services = append(services, d.Service)
	}
	services = slices.Compact(slices.Sorted(slices.Values(services)))
	for _, service := range services {
		if err := s.Core.Verify(r.Info.AccessToken, scope, service); err != nil {
			return s.turnDown(step, service, *a, s.unauthorised(err))
		}
	}
	sub := s.subscribe(*a, Documents, r.Service, host)
	sub.watched, a.Documents = w, &r
	if uploads {
		sub.keys = a.keys
	} else if inClear {
		sub.keys = keyring{}
	}
	for _, service := range namedServices(services) {
		s.progress(step, service, *a)
	}
	sub.notifyDocuments()
	return errDone
}

// namedServices leaves out the empty one of the initial configuration, whose subscription is no step.
func namedServices(services []mc.Service) []mc.Service {
	return slices.DeleteFunc(slices.Clone(services), func(service mc.Service) bool { return service == "" })
}

// notifyDocuments tells of the documents and then, as table 5.3.2.3-2B has it, of the keys.
func (sub *Subscription) notifyDocuments() {
	s, w := sub.server, &sub.watched
	if sub.ended != "" {
		sub.notify(nil)
		return
	}
	if w.keysDue = len(w.keys) > 0; len(w.documents) == 0 {
		sub.notifyKeys()
		return
	}
	step, diff := ConfigNotification, xcapdiff.Diff{Root: s.Core.CMSRoot()}
	var services []mc.Service
	for i, old := range w.documents {
		now, exists := s.Core.Resolve(old.Selector)
		if !exists { // a group that the client has made and deleted; RFC 5874 3 gives it no new tag
			now = csc.Resource{Step: old.Step, Service: old.Service, Created: true}
			now.Selector = old.Selector
		}
		if now.PreviousETag = old.ETag; old.Step == csc.GroupDocument {
			step, diff.Root = GroupNotification, s.Core.GMSRoot()
		}
		w.documents[i], diff.Documents, services = now, append(diff.Documents, now.Document), append(services, old.Service)
	}
	sub.notifyDiff(step, slices.Compact(services), diff)
	s.after(fetchWait, sub.notifyKeys)
}

// groupFetched lets the keys follow the document.
func (s *Server) groupFetched(service mc.Service) {
	s.after(keysAfterDocument, func() {
		for _, sub := range slices.Clone(s.subscriptions) {
			if slices.Contains(sub.watched.keys, service) {
				sub.notifyKeys()
			}
		}
	})
}

func (sub *Subscription) notifyKeys() {
	if !sub.watched.keysDue || sub.ended != "" {
		return
	}
	sub.watched.keysDue = false
	s, diff := sub.server, xcapdiff.Diff{Root: sub.server.Core.GMSRoot()}
	for _, service := range sub.watched.keys {
		peers := s.settings.Identities.Peers(service)
		keys := xcapdiff.Keys{Selector: xcapdiff.KeysSelector(string(peers.GroupA)), GMK: s.gktp(sub.user.ServiceID(service), peers.GroupA)}
		if s.Core.Group(service).Regrouped {
			keys.TemporaryGroup, keys.TemporaryGMK = string(peers.GroupT), s.gktp(sub.user.ServiceID(service), peers.GroupT)
		}
		diff.Keys = append(diff.Keys, keys)
	}
	sub.notifyDiff(GroupKey, sub.watched.keys, diff)
}

func (sub *Subscription) notifyDiff(step csc.Step, services []mc.Service, diff xcapdiff.Diff) {
	s := sub.server
	body := sipmsg.Part{Type: xcapdiff.Type, Content: diff.Marshal(s.writingKey(sub.key()))}
	sub.notify(func(r NotifyResult) {
		if sub.ended != "" {
			return
		}
		p := Progress{At: s.clock.Now(), Step: step, Problem: r.problem()}
		if r.Err == nil {
			p.At, p.SIP = r.At, Arrival{Request: r.To.Request, Response: r.Message}
		}
		for _, p.Service = range namedServices(services) {
			s.report(p)
		}
	}, body)
}

// SetGroup changes a service's group A, and tells those who have subscribed to it (TS 36.579-1 5.3.22).
// It reports whether anybody has.
func (s *Server) SetGroup(service mc.Service, g csc.GroupState) (notified bool) {
	s.state.Lock()
	defer s.state.Unlock()
	if s.Core == nil || s.Core.Group(service) == g {
		return false
	}
	s.Core.SetGroup(service, g)
	for _, sub := range slices.Clone(s.subscriptions) {
		isGroupA := func(r csc.Resource) bool {
			return r.Step == csc.GroupDocument && !r.Created && r.Service == service
		}
		if slices.ContainsFunc(sub.watched.documents, isGroupA) || slices.Contains(sub.watched.keys, service) {
			sub.notifyDocuments()
			notified = true
		}
	}
	return notified
}
