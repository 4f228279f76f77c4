var Y=class extends Error{},Z=globalThis;async function be({model:t,host:e}){let s=t.get("_shared"),n=s?await e.getModel(s):t,r=new Blob([await ot(n)]).stream(),
a=new Response(r.pipeThrough(new DecompressionStream("gzip"))),{runtime:c,failure:i,charts:l,themes:d}=await a.json();if(i&&!Z.doraVegaEmbed)throw new Y(i);return Z.
doraVegaEmbed??=rt(c),{embed:await Z.doraVegaEmbed,charts:l,themes:d}}function ot(t){let e=t.get("_packed");return e?.byteLength?e:new Promise(s=>{let n=(r,a=[])=>{
t.off("msg:custom",n),s(a[0])};t.on("msg:custom",n),t.send({})})}async function rt(t){let e=URL.createObjectURL(new Blob([t],{type:"text/javascript"}));try{await import(e)}finally{
URL.revokeObjectURL(e)}if(!Z.vegaEmbed)throw new Error("The Vega runtime did not load.");return Z.vegaEmbed}function o(t,e={},...s){let n=document.createElement(t);for(let[r,a]of Object.entries(e))n.setAttribute(r,`${a}`);return n.append(...s),n}function E(t,e,s={}){let n=o(
"button",{type:"button",...s},t);return n.addEventListener("click",e),n}function B(t,e,s){let n=o("select",{"aria-label":t});return j(n,e),n.addEventListener("c\
hange",()=>s(n.value)),n}function j(t,e){t.replaceChildren(...e.map(([s,n])=>o("option",{value:s},n)))}function N(t,...e){return o("label",{class:"dora-field"},
o("span",{},t),...e)}function V(t,e){return o("span",{class:"dora-term",...{tabindex:0,"data-meaning":e,"aria-description":e}},t)}function F(t,e,s=()=>{}){let n=c=>{
e.hidden=!c,a.ariaExpanded=`${c}`},a=E(t,()=>{n(!!e.hidden),s()},{class:"dora-quiet dora-disclosure"});return n(!1),{toggle:a,show:n}}function se(t,e,s){let n=e.
map(([c,i])=>E(i,()=>s(c),{role:"tab"})),r=o("div",{role:"tablist","aria-label":t},...n);r.addEventListener("keydown",c=>{let i={ArrowLeft:-1,ArrowRight:1}[c.key],
l=i&&n.at((n.findIndex(d=>d.ariaSelected==="true")+i)%e.length);l&&(l.focus(),l.click())});let a=A(c=>n.forEach((i,l)=>{let d=e[l]?.[0]===c;i.ariaSelected=`${d}`,
i.tabIndex=d?0:-1}));return{el:r,show:a}}function ne(t){let e=o("span",{class:"dora-place"}),s=(a,c,i)=>E(a,()=>t(i),{"aria-label":c}),n=o("span",{class:"dora-p\
ager"},s("‹","Previous",-1),e,s("›","Next",1));return{el:n,show:a=>{g(e,a),n.style.visibility=a?"":"hidden"}}}function I(t,e,s,...n){let r=o("div",{class:"d\
ora-title",role:"heading","aria-level":3},e),a=o("div",{class:"dora-hint"},s);return o("section",{class:`dora-panel dora-${t}`},r,a,...n)}function g(t,e){t.textContent!==
e&&(t.textContent=e)}function A(t){let e;return s=>{let n=JSON.stringify(s);n!==e&&(e=n,t(s))}}function z(t,e){let s=t.querySelector(":focus")?.dataset.key;t.replaceChildren(
...e),ee(t,s)?.focus()}function ee(t,e){return t.querySelector(`[data-key="${e}"]`)}var at=8;function ye(t){t.addEventListener("pointerdown",e=>{let s=e.target instanceof
Element&&e.target.closest("button");if(!s)return;s.setPointerCapture(e.pointerId);let n=({clientX:a,clientY:c})=>{Math.hypot(a-e.clientX,c-e.clientY)>at&&s.releasePointerCapture(
e.pointerId)},r=()=>s.removeEventListener("pointermove",n);s.addEventListener("pointermove",n),s.addEventListener("lostpointercapture",r,{once:!0})})}var it=["_offer","_receipt","_setup","_frame","_answer","_sizes","_histogram","_detail","_pictures","_forecast","_significance"],ct=1500,dt=5e3,lt=2e3,oe=class{constructor(e,s){
this.model=e;this.signal=s;for(let r of it)this.listen(`change:${r}`,()=>this.heard());this.listen("change:_frame",()=>this.redraw()),this.listen("change:_recei\
pt",()=>this.redraw()),this.onReply(r=>{this.heard(),r.type==="polled"&&(this.polling=!1)}),this.listen("change:_frame",()=>this.reportAlive());let n=setInterval(
()=>{this.reportAlive(),this.pollIfQuiet()},250);s.addEventListener("abort",()=>clearInterval(n))}model;signal;silent=!1;unanswered=[];frameWatchers=[];pushedAt=performance.
now();heardAt=performance.now();polling=!1;aliveAt=-1/0;get(e){return this.model.get(e)}watch(e,s){let n=()=>s(this.get(e));e==="_frame"||e==="_receipt"?this.frameWatchers.
push(n):this.listen(`change:${e}`,n),n()}send(e,s=[]){let n=Math.max(this.get("_receipt").handled,this.unanswered.at(-1)?.id??0)+1;this.expecting()||(this.pushedAt=
this.heardAt=performance.now()),this.unanswered.push({...e,id:n}),this.model.send({...e,id:n,search:this.get("_setup")?.search},void 0,s),this.redraw()}tell(e){
try{this.model.send(e)}catch{}}onReply(e){this.listen("msg:custom",e)}pending(...e){return this.unanswered.findLast(n=>e.includes(n.type))}view(){return this.pending(
"view")?.view??this.get("_receipt").view}choose(e){this.send({type:"choose",changes:e})}choices(){let e=this.unanswered.map(s=>s.type==="choose"?s.changes:{});return Object.
assign({},this.get("_frame").choices,...e)}selected(){return this.pending("select")?.set??this.get("_frame").selected}onRefusal(e){let s=A(n=>n&&e());this.watch(
"_receipt",({refusal:n,handled:r})=>s(n?r:0))}redraw(){let{handled:e}=this.get("_receipt");this.unanswered=this.unanswered.filter(s=>s.id>e);for(let s of this.frameWatchers)
s()}listen(e,s){this.model.on(e,s),this.signal.addEventListener("abort",()=>this.model.off(e,s))}reportAlive(){let e=performance.now();!this.get("_receipt").is_app||
e-this.aliveAt<lt||(this.aliveAt=e,this.tell({type:"alive"}))}heard(){this.heardAt=performance.now(),this.polling||(this.pushedAt=this.heardAt)}expecting(){return this.
unanswered.length>0||this.get("_receipt").writing||["running","compiling"].includes(this.get("_frame")?.state)||this.get("_answer")?.pending||this.get("_sizes")?.
pending||this.get("_detail")?.pending||this.get("_pictures")?.pending||this.get("_forecast")?.pending||this.get("_significance")?.running}pollIfQuiet(){let e=performance.
now();this.expecting()||(this.pushedAt=this.heardAt=e),!this.polling&&e-this.pushedAt>ct&&(this.polling=!0,this.tell({type:"poll",search:this.get("_setup")?.search}));
let n=e-this.heardAt>dt;n!==this.silent&&(this.silent=n,this.redraw())}};var pt={unit:[t=>`Make ${t} the unit`,"Name the unit"],order:[t=>`Make ${t} the time order`,"Name the time order or the unit"],counts:[t=>`Count the rows by ${t}`,
"Name the counts"]};function Ee({link:t},e,s){let n=o("div",{class:"dora-headline",role:"heading","aria-level":2});n.ariaLive="polite";let r=o("span"),a=o("span",
{class:"dora-lead"}),c=o("span",{class:"dora-caveat"}),i=o("div",{class:"dora-more"}),{toggle:l}=F("More",i),d=o("div",{class:"dora-notes"}),m=o("div",{class:"d\
ora-cautions","aria-live":"polite"}),p=A(h=>{let{columns:v,has_data:C}=t.get("_setup"),P=h.map(({text:y,option:x,column:u},M)=>{let S=o("div",{class:"dora-note \
dora-wrong"},y," ");if(!x||!C)return S;let[$,U]=pt[x],G=u===null?U:$(v[u]?.short_name??""),pe=()=>u===null?s(x):t.send({type:"name",option:x,column:u});return S.
append(E(G,pe,{class:"dora-link","data-key":`caution ${M}`})),S});z(m,P)}),f=A(([h,v,C])=>{let P=h.map(({text:y,column:x})=>{let u=o("div",{class:"dora-note"},y,
" ");if(x===null)return u;let M=t.get("_setup").columns[x]?.role==="target",S=E(M?"Edit the classes":"Edit the cuts",()=>e(x,S),{class:"dora-link","data-key":`n\
ote ${x}`});return u.append(S),u});if(v){let y=()=>t.send({type:"candidates",columns:[C],use:!1}),x=t.get("_setup").has_data?[E("Leave it out",y,{class:"dora-li\
nk"})]:[];P.unshift(o("div",{class:"dora-note dora-wrong"},v," ",...x))}z(d,P)}),w=()=>{let[h,v,C]=[t.get("_answer"),t.get("_frame"),t.get("_setup")],P=v.rows.top_sets?.[0],
y=v.state==="paused"?"Press Run to search.":"Searching…",x="It has yet to be tested against chance.";g(n,h.headline||(P?`Best so far: ${P.brief}`:y)),n.classList.
toggle("dora-idle",!h.headline),g(r,h.headline?h.prediction:P?x:""),g(a,h.lead),g(c,h.caveat),p(C.likely_counts?[C.likely_counts,...h.cautions]:h.cautions),g(i,
h.more),l.hidden=!h.more;let u=C.columns.findIndex(M=>M.number===h.leaking);f([C.cautions,h.leak,u])};t.watch("_answer",w),t.watch("_frame",w);let b=o("div",{class:"\
dora-prediction"},r," ",l),T=o("div",{class:"dora-words"},n,m,a," ",c,b,i);return o("section",{class:"dora-answer"},T,d)}var re=[1,2,5,10,30,100,null];function Te({link:t}){let e=E("Run",()=>t.send({type:"run"}),{class:"dora-run"}),s=E("Pause",()=>t.send({type:"pause"}),{class:"do\
ra-pause"}),n=E("Step",()=>t.send({type:"step"}),{title:"Extend one set. The Search view shows what became of its children"}),r=o("div",{class:"dora-buttons",role:"\
group"},e,s,n);return t.watch("_frame",({state:a,status:c})=>{let i=c.is_busy||a==="compiling";e.classList.toggle("dora-primary",!i&&a!=="done"),s.classList.toggle(
"dora-primary",i),r.classList.toggle("dora-idle",!i&&a==="done")}),r}function xe({link:t}){let e=o("input",{type:"range","aria-label":"Pace",min:0,max:re.length-
1}),s=o("span",{class:"dora-reading","aria-hidden":"true"});e.addEventListener("input",()=>t.send({type:"pace",value:re[e.valueAsNumber]??null})),t.watch("_fram\
e",r=>{let a=(t.pending("pace")??{value:r.pace}).value,c=re.findIndex(i=>i===null||a!==null&&i>=a);e.valueAsNumber=a!==null&&re[c]===null?c-1:c,e.ariaValueText=
a===null?"full speed":`${a} a second`,g(s,e.ariaValueText)});let n=o("label",{class:"dora-field dora-pace",title:"Expansions a second"},o("span",{},"Pace"),e,s);
return o("div",{class:"dora-bar dora-steering"},n,E("Restart",()=>t.send({type:"restart"})))}var ht="α: 1 proves the list exact. At 0.8 the search ends sooner, and the last set listed scores at least 0.8 times as much as any set left out.",me=100,_e=16;
function Le({link:t}){let e=o("input",{type:"range","aria-label":"Guarantee α (alpha)",min:.01,max:1,step:.01}),s=o("span",{class:"dora-reading","aria-hidden":"\
true"}),n=o("span",{class:"dora-cost","aria-hidden":"true"}),r=!1,a,c=p=>p===1?"exact":`α = ${Number(p.toFixed(3))}`,i=p=>{let{costs:f,pending:w}=t.get("_forec\
ast"),b=f[Math.round(p*me)-1]||(w?"estimating…":"");return b?`${c(p)}: ${b}`:c(p)},l=()=>{let p=r?e.valueAsNumber:t.pending("alpha")?.value??t.get("_frame").alpha;
r||(e.valueAsNumber=p),e.ariaValueText=i(p),g(s,c(p));let f=r?p:a??p;g(n,i(f)),n.style.left=`${100*f}%`},d=p=>{r=p,l()};e.addEventListener("input",()=>d(!0)),e.
addEventListener("change",()=>{t.send({type:"alpha",value:e.valueAsNumber}),d(!1)});for(let p of["pointerup","blur"])e.addEventListener(p,()=>setTimeout(()=>d(!1)));
e.addEventListener("pointermove",({clientX:p})=>{let{left:f,width:w}=e.getBoundingClientRect(),b=Math.min(Math.max((p-f-_e/2)/(w-_e),0),1);a=(1+Math.round(b*(me-
1)))/me,l()});for(let p of["pointerleave","keydown"])e.addEventListener(p,()=>{a=void 0,l()});for(let p of["pointerenter","focus"])e.addEventListener(p,()=>t.get(
"_forecast").costs.includes("")&&t.send({type:"forecast"}));t.watch("_frame",l),t.watch("_forecast",l);let m=N(V("Guarantee",ht),o("span",{class:"dora-track"},e,
n),s);return m.classList.add("dora-guarantee"),m}var ut=[["answer","Answer"],["search","Search"]];function Pe({link:t}){let{el:e,show:s}=se("Views",ut,n=>t.send({type:"view",view:n}));return t.watch("_receipt",
()=>s(t.view())),e.classList.add("dora-views"),e}function Ce({link:t}){let e=B("Target",[],r=>t.send({type:"target",column:+r})),s=o("span",{class:"dora-hint"}),
n=r=>{let a=r.columns.filter(l=>l.role==="target"),c=r.columns.map(({name:l},d)=>[`${d}`,l]),i=a.map(l=>l.name).join(" and ");j(e,a.length>1?[["-1",i],...c]:c),
e.value=`${a.length>1?-1:r.columns.findIndex(l=>l===a[0])}`,e.title=i,e.disabled=!r.has_data,g(s,r.size)};return t.watch("_setup",n),t.onRefusal(()=>n(t.get("_s\
etup"))),o("div",{class:"dora-question"},o("span",{},"What determines"),e,"?",s)}function Me({link:t}){let e=E("Undo",()=>t.send({type:"undo"}),{class:"dora-qui\
et"});return t.watch("_receipt",({can_undo:s})=>{!s&&e.matches(":focus")&&e.nextElementSibling.focus(),e.style.visibility=s?"":"hidden"}),e}var mt={run:"Starting…",pause:"Pausing…",step:"Stepping…"},ft=["restart","undo","option","target","candidates","keep","treat","cut","name"],gt="The kernel\
 does not answer. It is busy with a cell, or it was shut down.";function Se({link:t}){let e=o("span",{class:"dora-state",role:"status"});return t.watch("_frame",
s=>{let n=t.pending("run","pause","step"),r=t.pending(...ft)?"Restarting…":n&&mt[n.type];g(e,t.silent?"No answer":r??s.status.state),e.dataset.state=t.silent||
r?"asked":s.status.is_busy?"running":s.state}),e}function ke({link:t}){let e=o("div",{class:"dora-message",role:"alert"});return t.watch("_receipt",({refusal:s})=>{
let n=t.get("_frame");g(e,t.silent?gt:s||(n?.message??"")),e.classList.toggle("dora-wrong",n?.state==="error"||s!=="")}),e}function Ae({link:t}){let e=o("div",{
class:"dora-others dora-hint"}),s=A(n=>{let r=n.flatMap(({explorer:a,target:c})=>{let i=E("Stop it",()=>t.send({type:"stop_other",explorer:a}),{class:"dora-link",
"aria-label":`Stop the other search for ${c}`,"data-key":`stop ${a}`});return[`Another explorer in this kernel is searching for what determines ${c}. `,i," "]});
z(e,r)});return t.watch("_receipt",({others:n})=>s(n)),e}function $e(t,e,s){let n=o("progress",{max:1,"aria-label":"Share of the work done"}),r=o("span",{class:"dora-hint"}),a=o("div",{class:"dora-work dora-hint"});t.
link.watch("_frame",({status:l})=>{n.value=l.share,g(r,r.title=l.progress),g(a,l.work)});let c=o("div",{class:"dora-bar dora-menu"},Me(t),...e.map(({toggle:l})=>l)),
i=o("div",{class:"dora-progress"},r,n);return o("div",{class:"dora-head"},o("div",{class:"dora-bar"},Pe(t),Ce(t),c),o("div",{class:"dora-bar"},Se(t),Te(t),Le(t),
i),o("div",{class:"dora-status"},s,a))}var wt="Click to add a cut; drag it or use the arrows; double-click or Delete removes it.",vt={ArrowLeft:-1,ArrowRight:1,PageDown:-5,PageUp:5},fe=3;function Re({
link:t}){let e,s=[],n=new Map,r=o("div",{class:"dora-bars"}),a=o("div",{class:"dora-strip"}),c=o("div",{class:"dora-histogram"},r,a),i=o("div",{class:"dora-spre\
ad dora-hint"}),l=o("div",{class:"dora-hint"}),d=o("input",{type:"text","aria-label":"Cuts"}),m=new Map,p=()=>`${e} ${t.get("_setup").columns[e??-1]?.name}`,f,w=()=>{
e!==void 0&&(f=p(),t.send({type:"cut",column:e,text:d.value}))},b=()=>{m.set(p(),d.value),G.hidden=!1};d.addEventListener("input",b),d.addEventListener("keydown",
_=>_.key==="Enter"&&w());let T=()=>[...n.values()].sort((_,L)=>_.at-L.at),h=()=>d.value=[...new Set(T().map(({text:_})=>_))].join(", "),v=()=>{h(),b(),u()},C=_=>s[Math.
min(Math.max(Math.round(_),1),s.length-2)],P=({clientX:_})=>{let L=c.getBoundingClientRect();return C((_-L.left)/L.width*(s.length-1))};function y(_,L){n.set(_,
L),_.style.left=`${100*L.at/(s.length-1)}%`,_.ariaValueNow=`${L.at}`,_.ariaValueText=_.dataset.text=L.text}function x(_,L){y(_,L),v()}function u(){let _=[];for(let[
L,{at:W,text:H}]of[...n].sort((O,D)=>O[1].at-D[1].at)){let[O,D]=[c.clientWidth*W/(s.length-1),3.5*H.length+6],X=_.findIndex(ue=>ue<=O-D),K=X<0?_.length:X;K<fe&&
(_[K]=O+D),L.classList.toggle("dora-crowded",K>=fe),L.style.setProperty("--line-above",`${K%fe}`)}c.style.setProperty("--label-lines",`${Math.max(_.length,1)}`)}
new ResizeObserver(u).observe(c);function M(_){let L=o("div",{class:"dora-cut",role:"slider",tabindex:0,"aria-label":"Cut"});L.ariaValueMax=`${s.length-1}`;let W=()=>{
n.delete(L),$.focus(),L.remove(),v()};return L.addEventListener("pointerdown",H=>L.setPointerCapture(H.pointerId)),L.addEventListener("pointermove",H=>{L.hasPointerCapture(
H.pointerId)&&x(L,P(H))}),L.addEventListener("dblclick",W),L.addEventListener("keydown",H=>{let[O,D]=[vt[H.key],n.get(L)?.at??0];if(O)x(L,C((O>0?Math.floor(D):Math.
ceil(D))+O));else if(H.key==="Delete"||H.key==="Backspace")W();else if(H.key==="Enter")w();else return;H.preventDefault()}),c.append(L),y(L,_),L}let S=_=>{M(_).
focus(),v()};for(let _ of[r,a])_.addEventListener("click",L=>S(P(L)));let $=E("Add a cut",()=>{let _=[0,...T().map(({at:O})=>O),s.length-1],L=_.slice(1).map((O,D)=>[
_[D],O]),[W,H]=L.reduce((O,D)=>D[1]-D[0]>O[1]-O[0]?D:O);S(C((W+H)/2))}),U=E("Use these cuts",w,{class:"dora-primary"}),G=E("Discard",()=>{m.delete(p()),d.focus(),
te(t.get("_histogram"))});G.title="These cuts are not in use yet. Go back to those that are.";let pe=o("div",{class:"dora-bar"},N("Cuts",d),$,G,U),he=o("div",{class:"\
dora-bins"},l,c,i,o("div",{class:"dora-hint"},wt),pe);function te(_){if(he.hidden=!_||_.column!==e||!t.get("_setup").has_data,!_||he.hidden)return;let{rows:L,hits:W}=_;
s=_.stops;let H=L.map((R,q)=>(W[q]??0)/(R||1)),[O,D]=[Math.max(...L),Math.max(...H)||1],X=R=>{let[q,J]=[s[R]?.text,s[R+1]?.text];return R===0?`≤ ${J}`:R===L.length-
1?`> ${q}`:`(${q}, ${J}]`};r.replaceChildren(...L.map((R,q)=>{let J=o("div",{title:`${X(q)}: ${W[q]} of ${R} rows`});return J.style.height=R?`max(2px, ${100*Math.
sqrt(R/O)}%)`:"0",J.style.setProperty("--score",`${100*(H[q]??0)}%`),J})),a.replaceChildren(...H.map(R=>o("div",{style:`opacity: ${R/D}`}))),i.replaceChildren(...[
0,L.length-1].map(R=>o("span",{},X(R)))),g(l,`Blue: ${_.name}. The strip shows its rate. Heights are on a square-root scale.`),c.matches(":focus-within")&&d.focus();
let K=m.get(p()),ue=[..._.cuts,...s],nt=K?.split(/[,;] /).flatMap(R=>ue.find(q=>q.text===R)??[]);for(let R of n.keys())R.remove();n.clear();for(let R of nt??_.cuts)
M(R);K===void 0?h():d.value=K,G.hidden=K===void 0,u()}return t.watch("_histogram",te),t.watch("_receipt",({refusal:_})=>{f===void 0||t.pending("cut")||(_||m.delete(
f),f=void 0,te(t.get("_histogram")))}),{el:he,show:_=>{e=_,te(t.get("_histogram")),t.send({type:"inspect",column:_})}}}var bt=[["default","as inferred"],["category","labels"],["quantile","numbers, equal-count bins"],["uniform","numbers, equal-width bins"],["mdl","numbers, MDL bi\
ns"]];function ae(t,e,s){let n=s.treatment==="own"?[["own","your own bins"]]:[],r=B(`Treat ${s.name} as`,[...bt,...n],a=>t.send({type:"treat",column:e,treatment:a}));
return r.value=s.treatment,r.dataset.key=`treat ${e}`,r.disabled=!t.get("_setup").has_data||s.role==="left out"||s.role==="named",r}function ie(t,e,s){let n=o("\
input",{type:"checkbox","aria-label":`Always keep ${s.name}`});return n.dataset.key=`keep ${e}`,n.checked=s.kept,n.disabled=s.role!=="input"&&s.role!=="left out",
n.addEventListener("change",()=>t.send({type:"keep",column:e,keep:n.checked})),n}function He(t,e){let{link:s}=t,n,r=()=>{p.hidden=!0;let h=e.querySelector(".dora-views [aria-selected=true]"),v=ee(e,n?.key);(v?.offsetParent?v:h)?.focus(),s.send(
{type:"inspect",column:null}),n=void 0},a=o("span",{class:"dora-title"}),c=o("div",{class:"dora-hint"}),i=o("div",{class:"dora-bar"}),l=o("div",{class:"dora-mes\
sage dora-wrong"}),d=Re(t),m=o("div",{class:"dora-spread"},a,E("Close",r,{class:"dora-quiet"})),p=o("div",{class:"dora-sheet dora-card",role:"dialog",tabindex:-1,
hidden:""});p.append(m,c,i,l,d.el),p.addEventListener("keydown",h=>{h.key==="Escape"&&(h.stopPropagation(),r())});function f(){let h=n&&s.get("_setup").columns[n.
place];if(!h)return;let C=s.get("_histogram")?.from_finding?`Below are the cuts of the finding's picture. Until you use them, sets are scored with ${h.bins}`:h.
bins;g(c,[C,h.note].filter(Boolean).join(". "))}s.watch("_histogram",f);function w(){if(!n)return;let{place:h,name:v}=n,{columns:C,has_data:P}=s.get("_setup"),y=C[h];
if(!y||y.name!==v||y.role==="named")return r();g(a,p.ariaLabel=y.name),f();let x=y.role==="left out",u=E(x?"Use it":"Leave it out",()=>{r(),s.send({type:"candid\
ates",columns:[h],use:x})});u.disabled=!P;let M=o("label",{class:"dora-field"},ie(s,h,y),"Always keep it"),S=N("Treat as",ae(s,h,y));z(i,y.role==="target"?[S]:[
u,M,S])}let b=()=>{w(),n&&d.show(n.place)};return s.watch("_setup",b),s.onRefusal(w),s.watch("_receipt",h=>g(l,n?h.refusal:"")),{el:p,open:(h,v)=>{n={place:h,name:s.
get("_setup").columns[h]?.name,key:v.dataset.key},p.hidden=!1,b(),p.focus({preventScroll:!0}),p.scrollIntoView({block:"nearest"})}}}function Oe({link:t}){let e=o("pre",{tabindex:0}),s=o("span",{class:"dora-hint","aria-live":"polite"}),n=E("Copy again",()=>{l()}),r=E("Close",()=>{i.hidden=!0,
d.focus()}),a=E("Save the file",()=>t.send({type:"save_upload"}),{class:"dora-primary",title:"Write the uploaded file to the kernel's working folder, so that th\
is code can read it"});t.watch("_receipt",({can_save:m})=>{!m&&a.matches(":focus")&&n.focus(),a.hidden=!m});let c=o("div",{class:"dora-bar"},s,o("span",{class:"\
dora-bar"},a,n,r)),i=o("section",{class:"dora-sheet dora-code",hidden:""},e,c);async function l(){let m=t.get("_frame").code;g(e,m),i.hidden=!1;try{await navigator.
clipboard.writeText(m),g(s,"Copied.")}catch{getSelection()?.selectAllChildren(e),g(s,"This page may not use the clipboard. The code is selected: copy it.")}}let d=E(
"Copy as code",()=>{l()},{class:"dora-quiet"});return t.watch("_frame",m=>{if(i.hidden||m.code===e.textContent)return;let p=w=>w.replace(/max_expansions=\d+/,""),
f=p(m.code)===p(e.textContent??"");m.state==="running"&&f||(g(e,m.code),g(s,"This has changed since it was copied."))}),{el:i,toggle:d}}var Ie=150,yt=["Column","Always keep","Type","Values or bins","Treat as"],Et="A loaded search holds only the coded table, so its columns cannot be changed.";function Ne({
link:t},e){let s=o("tbody"),n=o("div",{class:"dora-hint"}),r=o("div",{class:"dora-hint"}),a=o("input",{type:"search",placeholder:"Find a column"});a.ariaLabel="\
Find a column";let c=()=>[...t.get("_setup").columns.entries()].filter(([,h])=>h.name.toLowerCase().includes(a.value.toLowerCase())),i=(h,v)=>t.send({type:"cand\
idates",columns:h,use:v}),l=h=>i(c().map(([v])=>v),h),d=E("Use all shown",()=>l(!0)),m=E("Leave out all shown",()=>l(!1)),p=o("thead",{},o("tr",{},...yt.map(h=>o(
"th",{},h)))),f=o("section",{class:"dora-sheet dora-columns"},o("div",{class:"dora-bar"},a,d,m),n,o("div",{class:"dora-scroll"},o("table",{},p,s)),r),{toggle:w}=F(
"",f,T);function b(h,v,C){let P=o("input",{type:"checkbox","data-key":`use ${h}`});P.checked=v.role==="input",P.disabled=!C||v.role!=="input"&&v.role!=="left ou\
t",P.addEventListener("change",()=>i([h],P.checked));let y=o("label",{title:v.name},P,o("span",{},v.name)),x=E("Edit",()=>e(h,x),{class:"dora-link"});x.dataset.
key=`edit ${h}`,x.ariaLabel=`Edit the bins of ${v.name}`,x.hidden=!C||!["number","date","duration"].includes(v.type);let u=o("div",{},v.bins," ",x,o("div",{class:"\
dora-hint"},v.note)),M=[y,ie(t,h,v),v.type,u,ae(t,h,v)];return o("tr",{"data-role":v.role},...M.map(S=>o("td",{},S)))}function T(){let h=t.get("_setup"),v=h.columns.
filter(u=>u.role==="input").length,C=h.columns.filter(u=>u.role!=="target"&&u.role!=="named").length;if(g(w,`Columns: ${v} of ${C}`),f.hidden)return;g(n,[h.has_data?
"Ticked columns are candidates. Any change starts a new search.":Et,...h.notes].join(" ")),d.disabled=m.disabled=!h.has_data;let y=c();z(s,y.slice(0,Ie).map(([u,
M])=>b(u,M,h.has_data)));let x=y.length-Ie;g(r,x>0?`${x} more match, and count as shown. Type to narrow the list.`:"")}return a.addEventListener("input",T),t.watch(
"_setup",T),t.onRefusal(T),{el:f,toggle:w}}var ge={report:{text:"Report",name:"report.html",type:"text/html"},model:{text:"Download the model",name:"model.json",type:"application/json"}};function Ve({link:t}){
let e=o("div",{class:"dora-message dora-wrong","aria-live":"polite"}),s=[],n=!1,r=[],a=i=>()=>{s.includes(i)||(s.length||t.send({type:i}),s.push(i),g(c[i],"Writ\
ing…"))},c={report:E(ge.report.text,a("report"),{class:"dora-quiet",title:"Download the finding as one HTML file"}),model:E(ge.model.text,a("model"),{class:"d\
ora-link",title:"The drivers' fitted effects as JSON, which dora.Model.from_json opens"})};return t.watch("_receipt",({writing:i})=>{!s.length||n||i||t.pending(
"report","model")||(n=!0,r=[],t.tell({type:"fetch"}))}),t.onReply((i,[l])=>{if(!n||(i.type==="file_part"&&r.push(l),i.type!=="fetched"))return;let d=s.shift();s[0]&&
t.send({type:s[0]}),n=!1;let{text:m,name:p,type:f}=ge[d];if(g(c[d],m),g(e,i.error),i.error)return;let w=URL.createObjectURL(new Blob(r,{type:f}));o("a",{href:w,
download:p}).click(),setTimeout(()=>URL.revokeObjectURL(w),6e4)}),{el:e,toggle:c.report,model:c.model}}var Be=256e3;function De({link:t}){let e=o("section",{class:"dora-sheet dora-chooser"}),{toggle:s,show:n}=F("Table",e),r=t.get("_offer");if(s.hidden=!r,!r)return{
el:e,toggle:s};let a=r.examples.map(([y,x,u])=>{let M=E("",()=>t.send({type:"example",name:y}),{class:"dora-example"});return M.append(o("strong",{},x),o("span",
{class:"dora-hint"},u)),M}),c=`${r.most_bytes/1e6} MB`,i=o("input",{type:"file","aria-label":"Your own file"}),l=o("div",{class:"dora-message dora-wrong","aria-\
live":"polite"}),d=!1;i.addEventListener("change",async()=>{let y=i.files?.[0];if(!y)return;let{name:x,size:u}=y;d=!1,g(l,u>r.most_bytes?`${x} is larger than ${c}\
. Put it beside the notebook, and call explore(path, target).`:"");try{let S=u>r.most_bytes?null:await y.arrayBuffer();for(let $=0;S&&$<Math.max(u,1);$+=Be)t.send(
{type:"upload",name:x,size:u,start:$},[S.slice($,$+Be)])}catch(S){g(l,`The browser could not read ${x}. ${S}`)}d=l.textContent!=="",v(),i.value=""});let m=o("st\
rong"),p=B("Column to explain",[],()=>{}),w=E("Search",()=>t.send({type:"open",column:+p.value}),{class:"dora-primary"}),b=o("div",{class:"dora-bar"},m,N("Colum\
n to explain",p),w),T=o("div",{class:"dora-hint"}),h=o("div",{class:"dora-hint","aria-live":"polite"});function v(){let y=t.get("_offer")?.file&&!d&&!t.pending(
"upload");b.hidden=T.hidden=!y}t.watch("_offer",y=>{y&&(v(),g(m,y.file),g(T,y.notes.join(" ")),j(p,y.columns.map((x,u)=>[`${u}`,x])),p.value=`${y.target}`)});let C=A(
y=>n(!y));t.watch("_receipt",()=>{v(),g(h,t.pending("upload","example","open")?"Reading…":""),C(t.get("_frame")?.search??0)});let P=`CSV, Excel, SPSS, Stata, \
Parquet, JSON and more, up to ${c}. It goes to the notebook's kernel only.`;return e.append(o("div",{class:"dora-headline"},"Which columns of a table determine \
another?"),o("div",{class:"dora-title"},"Try an example"),o("div",{class:"dora-examples"},...a),o("div",{class:"dora-title"},"Or use your own file"),o("div",{class:"\
dora-bar"},i,o("span",{class:"dora-hint"},P)),l,b,T,h),{el:e,toggle:s}}var Tt=[["unit","Unit","Rows that agree on this column are one person, shop or machine. Tests count units."],["order","Time order","This column puts the rows, o\
r each unit's rows, in time. Tests allow for that."],["counts","Counts","Each row stands for as many cases as this column of whole numbers says."]];function ze(t){
return Tt.map(([e,s,n])=>{let r=B(s,[],c=>{c!=="several"&&t.send({type:"name",option:e,column:c?+c:null})});r.dataset.key=`name ${e}`;let a=({columns:c,named:i,
has_data:l})=>{let d=i[e],m=[["",l?"none":"as it was saved"]];d.length>1&&m.push(["several",d.map(p=>c[p]?.name).join(" and ")]),c.forEach(({name:p,role:f},w)=>f!==
"target"&&m.push([`${w}`,p])),j(r,m),r.value=d.length>1?"several":`${d[0]??""}`,r.disabled=!l};return t.watch("_setup",a),t.onRefusal(()=>a(t.get("_setup"))),N(
V(s,`${e}: ${n}`),r)})}var xt=[["fast","fast (exact)"],["paper","paper (exact)"],["beam","beam (heuristic)"]];function je({link:t}){let e=B("Strategy",xt,w=>t.send({type:"option",name:"\
strategy",value:w})),s=w=>{let{label:b,help:T}=t.get("_setup").options[w];return V(b,`${w}: ${T}`)},n=w=>{let{input:b,show:T}=_t(t,w,t.get("_setup").options[w].
label);return{name:w,show:T,el:N(s(w),b)}},r=n("beam_width"),a=[n("k"),n("max_size"),r],c=({options:w})=>{e.value=`${w.strategy.value}`;for(let{name:b,show:T}of a)
T(w[b].value);r.el.hidden=w.strategy.value!=="beam"};t.watch("_setup",c),t.onRefusal(()=>c(t.get("_setup")));let i=[N(s("strategy"),e),...a.map(({el:w})=>w)],l=[
ze(t),i].map(w=>o("div",{class:"dora-bar"},...w)),d=o("section",{class:"dora-sheet"},...l),{toggle:m,show:p}=F("Options",d);return{el:d,toggle:m,ask:w=>{p(!0),ee(
d,`name ${w}`)?.focus()}}}function _t(t,e,s){let n=o("input",{type:"number",min:1,step:1,"aria-label":s});e==="max_size"&&(n.placeholder="any");let r="",a=()=>{
n.value!==r&&(r=n.value,t.send({type:"option",name:e,value:r===""?null:Number(r)}))};return n.addEventListener("change",a),n.addEventListener("keydown",i=>i.key===
"Enter"&&a()),{input:n,show:i=>{n.value=r=`${i??""}`}}}var Lt=90,qe=4,Pt=.75,k=class{constructor(e,s,n){this.page=e;this.name=s;this.pick=n;this.el=o("div",{class:"dora-chart","data-chart":s});let r=()=>{this.redraw()},
a=new ResizeObserver(()=>{this.width=this.el.clientWidth,r()});a.observe(this.el),e.themes.addEventListener("change",r),e.signal.addEventListener("abort",()=>{a.
disconnect(),this.embedded?.finalize()})}page;name;pick;el;rows={};drawn=new Map;embedded;theme;width=0;stale=!1;drawing=!1;show(e){this.rows=e,this.redraw()}async redraw(){
if(this.stale=!0,!this.drawing){this.drawing=!0;try{let e=await this.page.assets;for(;this.stale&&this.width>0&&!this.page.signal.aborted;)this.stale=!1,await this.
draw(e)}catch(e){this.embedded=void 0;let s=e instanceof Y?e.message:`No chart: ${e}`;this.el.replaceChildren(o("div",{class:"dora-hint"},s)),e instanceof Y||console.
error(e)}finally{this.drawing=!1}}}async draw(e){let s=e.charts[this.name];if(!s)throw new Error(`Python sent no chart named ${this.name}.`);(!this.embedded||this.
theme!==this.page.themes.theme)&&(this.embedded=await this.embed(e,s));let{view:n}=this.embedded,r=!1;for(let a of s.datasets){let c=JSON.stringify(this.rows[a]??
[]);c!==this.drawn.get(a)&&(this.drawn.set(a,c),n.data(a,JSON.parse(c)),r=!0)}r&&await n.resize().runAsync(),s.stretch&&await this.fit(this.embedded,s.stretch),
(r||s.stretch)&&this.letShrink(),r&&this.el.dispatchEvent(new Event("drawn"))}async embed(e,s){let n=this.theme=this.page.themes.theme;this.embedded?.finalize(),
this.drawn.clear();let r=o("div",{role:"figure","aria-label":s.spec.description??""});this.el.replaceChildren(r);let a=await e.embed(r,s.spec,{actions:!1,renderer:"\
svg",config:{...e.themes[n],background:"transparent",aria:!1},tooltip:{theme:n},logLevel:1});return a.view.addEventListener("pointerdown",(c,i)=>{i?.datum&&c.button===
0&&this.pick?.(i.datum)}),a}letShrink(){let e=this.el.querySelector("svg");if(!e)return;let[s=0,n=0]=["width","height"].map(a=>Number(e.getAttribute(a))),r=`min\
(100%, var(--room, 9999px) * ${s/n})`;Object.assign(e.style,{maxWidth:r,minWidth:`${Pt*s}px`,height:"auto"})}async fit({view:e,vgSpec:s},n){let r=s.signals?.some(
a=>a.name==="plot_width");for(let a=0;a<3;a++){let c=Number(this.el.querySelector("svg")?.getAttribute("width")),i=e.signal(n),l=Math.max(i+this.width-qe-c,Lt);
if(!(Math.abs(l-i)>qe))return;e.signal(n,l),r&&e.signal("plot_width",l),await e.resize().runAsync()}}};function ce({link:t},e){let s=B("Value to show",[],r=>t.choose({code:+r,page:0})),n=()=>{let{followed:r,rows:a}=t.get(e);Object.keys(a).length&&(s.value=`${r}`)};
return t.watch("_setup",({classes:r})=>{j(s,r.map(([a,c])=>[`${a}`,c])),n()}),t.watch(e,n),N("Show",s)}var Ct={ArrowUp:-1,ArrowDown:1};function We(t){let{link:e}=t,s=f=>e.choose({driver:f}),n=[],r=f=>typeof f=="number"&&s(f),a=new k(t,"drivers",f=>r(f.number));a.
el.ariaHidden="true";let c=o("div",{class:"dora-options"}),i=o("div",{class:"dora-list dora-drivers",tabindex:0,role:"listbox"},a.el,c);i.ariaLabel="Drivers. Th\
e up and down arrows choose one.";let l=o("span"),d=`dora-driver-${Math.random().toString(36).slice(2)}-`;i.addEventListener("keydown",f=>{let w=Ct[f.key];if(!w)
return;f.preventDefault();let b=Math.max(n.findIndex(({number:T})=>T===e.choices().driver),0)+w;r(n[b]?.number),a.el.querySelectorAll(".driver_lines_marks path")[b]?.
scrollIntoView({block:"nearest"})});let m=A(f=>{let w=f.map(({number:b,name:T,figure:h,chosen:v})=>{let C={class:"dora-driver",role:"option",id:d+b},P=o("div",C,
`${T}: ${h}`);return P.ariaSelected=`${v}`,v&&i.setAttribute("aria-activedescendant",P.id),P.addEventListener("pointerdown",()=>s(b)),P});c.replaceChildren(...w)});
return{el:i,hint:l,show:f=>{n=f.driver_bars??[],m(n),g(l,n.length>1?`Click one of the ${n.length} to see how it acts.`:""),a.show(f)}}}function we(t,e,s,n){let{columns:r}=t.get("_setup"),a=r.findIndex(i=>i.number===e),c=E(r[a]?.short_name??"",()=>s(a,c),{class:"dora-chip",title:`${r[a]?.name}: \
leave it out, keep it, or change its bins`,"data-key":`${n} ${a}`});return c.classList.toggle("dora-kept",r[a]?.kept),c}function Ke({link:t},e){let s=o("span",{
class:"dora-title",role:"heading","aria-level":3,tabindex:-1}),n=o("div",{class:"dora-bar dora-chips"}),r=d=>{t.send({type:"select",set:d}),s.focus({preventScroll:!0})},
a=E("Back to the best",()=>r(null),{class:"dora-link"}),c=E("Finding's core",()=>r(t.get("_answer").core),{class:"dora-link",title:"The small set that the findi\
ng's tests keep"}),i=A(([d])=>{let m=p=>{let f=t.get("_setup").columns.find(T=>T.number===p)?.name,w=d.filter(T=>T!==p),b=E("×",()=>r(w),{"aria-label":`Drop ${f}`});
return b.title="Look at the set without it",o("span",{class:"dora-pill"},we(t,p,e,"chip"),b)};z(n,d.map(m))}),l=()=>{let d=t.get("_frame"),m=!!t.pending("select")?.
set||d.is_chosen;g(s,m?"Your set":"The best set"),a.hidden=!m,c.hidden=m||!t.get("_answer").core.length,i([t.selected()??[],d.search])};return t.watch("_frame",
l),t.watch("_answer",l),o("div",{class:"dora-selection"},o("div",{class:"dora-spread"},s,a,c),n)}function Fe({link:t}){let e=B("Column to add",[],()=>{}),s=E("A\
dd",()=>{let a=[...t.selected()??[],Number(e.value)];e.value&&t.send({type:"select",set:a})}),n=E("Clear",()=>t.send({type:"select",set:[]})),r=A(([a])=>{let c=e.
value,i=t.get("_setup").columns.filter(({role:l,number:d})=>l==="input"&&!a.includes(d)).map(({number:l,name:d})=>[`${l}`,d]);j(e,[["","any column…"],...i]),i.
some(([l])=>l===c)&&(e.value=c)});return t.watch("_frame",a=>r([t.selected()??[],a.search])),o("div",{class:"dora-bar dora-tools"},e,s,n)}function de(){let t=o("table",{class:"dora-segments"});return{el:t,show:s=>{let n=(s.segments??[]).map(({cells:r},a)=>o("tr",{},...r.map(c=>o(a?"td":"th",{},c))));
t.replaceChildren(...n)}}}var Mt="Groups of rows in which the value is common.",St="Each line narrows the one it hangs from. The dashes mark all rows.";function Ue(t,e,s){let{link:n}=t,r=We(
t),a=new k(t,"effects"),c=new k(t,"rates"),i=de(),l=o("div",{class:"dora-bar dora-chips"}),d=o("div",{class:"dora-message dora-wrong"}),m=o("span"),p=-1,f=E("",
()=>e(p,f),{class:"dora-link dora-edit","data-key":"edit driver"}),w=o("div",{class:"dora-bar dora-effect-tools"},ce(t,"_pictures"),f),b=[I("segment-list","Segm\
ents",m,i.el),I("tree","The tree",St,l,c.el)],T=o("div",{class:"dora-pictures"},I("driver-list","Drivers",o("div",{class:"dora-spread"},r.hint,s),r.el),I("effec\
t","How it acts",w,a.el),...b),h=A(([v])=>z(l,v.map(C=>o("span",{class:"dora-pill"},we(n,C,e,"core")))));return n.watch("_answer",({core:v})=>h([v,n.get("_setup").
search])),n.watch("_pictures",({pending:v,driver:C,rows:P,error:y})=>{if(g(d,y),T.ariaBusy=`${v}`,g(m,v?"Looking for them…":P.segments?.length?Mt:"None stands\
 out."),v&&C===null)return;T.hidden=C===null;let{columns:x}=n.get("_setup");p=x.findIndex(({number:u})=>u===C),g(f,`Edit ${x[p]?.short_name}`),r.show(P),a.show(
P),!v&&(i.show(P),c.show(P))}),n.get("_pictures").driver===null&&(T.hidden=!0),o("div",{},d,T)}var kt="The reliable score: the share of the target's uncertainty that a set removes (the whole bar), less what it would remove by chance (grey).",At="A set has\
 a spare column if it scores as much without it. Its bar is pale if it holds a better set. Hiding such sets (padded=False) starts a new search.",$t={ArrowUp:-1,
ArrowDown:1};function Ge(t){let{link:e}=t,s=()=>e.get("_frame").rows.top_sets??[],n=b=>b&&e.send({type:"select",set:b}),r=o("div",{class:"dora-empty"}),a=new k(
t,"top_k",b=>n(b.set));a.el.ariaHidden="true";let c=o("div",{class:"dora-options"}),i=o("div",{class:"dora-list",tabindex:0,role:"listbox"},a.el,c);i.ariaLabel=
"Best sets. The up and down arrows choose one.";let l=`dora-set-${Math.random().toString(36).slice(2)}-`,d=()=>{let b=e.pending("select");if(b?!b.set:!e.get("_f\
rame").is_chosen)return-1;let T=`${[...e.selected()].sort((h,v)=>h-v)}`;return s().findIndex(({set:h})=>`${h}`===T)};i.addEventListener("keydown",b=>{let T=$t[b.
key];if(!T)return;b.preventDefault();let h=d()+T;n(s()[h]?.set),a.el.querySelectorAll("[class*=listed] path")[h]?.scrollIntoView({block:"nearest"})});let m=A(([
b,T])=>{let h=b.map(({set:v,name:C,score:P,pads:y},x)=>{let u=o("div",{class:"dora-set",role:"option",id:l+x},o("span",{class:"dora-set-name"},C),o("span",{class:"\
dora-set-score"},`${(100*P).toFixed(2)}%`));return u.ariaSelected=`${x===T}`,u.classList.toggle("dora-padded",y!==null),y!==null&&(u.title=`It only adds columns\
 to no. ${y}.`),u.addEventListener("pointerdown",()=>n(v)),u});c.replaceChildren(...h),T<0?i.removeAttribute("aria-activedescendant"):i.setAttribute("aria-activ\
edescendant",l+T)});e.watch("_frame",b=>{let[T,h]=[s(),d()];i.hidden=!T.length,r.hidden=!i.hidden;let v=b.state==="done"||b.state==="error";g(r,v?"No set to lis\
t.":"Sets that beat chance will be listed here."),m([T,h]),a.show({...b.rows,top_chosen:h<0?[]:[{rank:h+1}]})});let p=o("input",{type:"checkbox",role:"switch","\
aria-label":"Hide padded sets"});p.addEventListener("change",()=>e.send({type:"option",name:"padded",value:!p.checked}));let f=()=>p.checked=!e.get("_setup").options.
padded.value;e.watch("_setup",f),e.onRefusal(f);let w=o("div",{class:"dora-corner"},o("div",{class:"dora-title",role:"heading","aria-level":3},V("Best sets",kt)),
o("label",{class:"dora-hint"},p,V("Hide sets with spare columns",At)));return o("section",{class:"dora-best"},w,i,r)}var Rt="At full speed, from a sample of the sets to come. While better sets still turn up, it is too high.";function Je(t){let e=new k(t,"forecast");return t.link.
watch("_forecast",({rows:s})=>e.show(s)),I("forecast","What each guarantee would cost",Rt,e.el)}var Ht="Among many sets, one looks good by luck. This repeats a short search on shuffled targets.";function Ye(t){let{link:e}=t,s=new k(t,"significance"),n=()=>e.
get("_significance").running,r=E("",()=>e.send({type:n()?"cancel":"test"})),a=o("progress",{"aria-label":"Shuffles searched"}),c=o("span",{class:"dora-hint"}),i=o(
"div",{class:"dora-sentence dora-hint","aria-live":"polite"});e.watch("_significance",d=>{g(r,d.running?"Cancel":"Test the search"),a.hidden=c.hidden=!d.running,
a.max=d.total,a.value=d.done,g(c,`${d.done} of ${d.total} shuffles`),g(i,d.text||Ht),s.el.hidden=!d.rows.significance_bins?.length,s.show(d.rows)});let l=o("div",
{class:"dora-bar"},r,a,c);return I("significance","The whole search against chance",l,o("div",{class:"dora-scroll"},s.el,i))}function Qe(t){let{link:e}=t,s=i=>i&&e.send({type:"select",set:i}),n=new k(t,"sizes",i=>s(i.set)),r=o("span"),a=I("sizes","Best of each size",r,n.el);Object.assign(
n.el,{tabIndex:0,role:"group"}),n.el.ariaLabel="The best set of each size. The left and right arrows choose one.";let c=-1;return n.el.addEventListener("keydown",
i=>{let l={ArrowLeft:-1,ArrowRight:1}[i.key],d=e.get("_sizes").rows.sizes??[];l&&(i.preventDefault(),c=Math.max(0,Math.min(c+l,d.length-1)),s(d[c]?.set))}),e.watch(
"_sizes",({rows:i,error:l})=>{g(r,l),n.el.hidden=!i.sizes?.length,n.show(i)}),a}var ve=10,Ot="Each branch adds a column. The ringed node was just expanded. A number counts children that are not drawn one by one.",It="Each child's line runs \
from its score to its bound: the most that it can score with any columns added. It is pruned if that cannot beat the k-th score, which is that of the last set l\
isted.",Nt="The score that the set would reach if more columns separated the target's values perfectly in each of its groups, less what chance would give then.",
Vt="A tighter bound. It allows for the rows with different target values that no column which may still be added can tell apart.";function Xe(t){let{link:e}=t,s=new k(
t,"tree"),n=new k(t,"expansion"),r=o("div",{class:"dora-hint dora-step"}),a=()=>Math.ceil(e.get("_frame").children/ve)||1,c=ne(f=>e.choose({children:(e.choices().
children+f+a())%a()})),i=o("span",{},V("specialisation bound",Nt)," · ",V("reach bound",Vt)),l=o("div",{class:"dora-scroll"},s.el),d=(...f)=>o("div",{class:"do\
ra-spread dora-hint"},...f),m=o("div",{class:"dora-steps"},o("div",{},d(V("The search tree",Ot)),l,r),o("div",{},d(V("The children",It),i,c.el),n.el)),p=o("div",
{class:"dora-empty"},"Press Step, or lower the pace, to see one expansion at a time.");return s.el.addEventListener("drawn",()=>{let f=s.el.querySelector(".late\
st_marks path")?.getBoundingClientRect();f&&(l.scrollTop+=f.top-l.getBoundingClientRect().top-56)}),e.watch("_frame",f=>{m.hidden=!f.step,p.hidden=!m.hidden,i.hidden=
e.get("_setup").options.strategy.value!=="fast",g(r,f.step);let w=f.choices.children%a()*ve,b=Math.min(w+ve,f.children);c.show(a()>1?`${w+1}–${b} of ${f.children.
toLocaleString("en")}`:""),s.show(f.rows),n.show(f.rows)}),o("div",{},m,p)}var Ze=[["table","Table"],["rule","Rule"],["picture","Tree"],["chance","Is it real?"],["columns","Each column"],["sizes","Sizes"],["steps","Steps"],["forecast",
"Forecast"]],Bt=[["lift","lift, allowing for size"],["rate","rate"],["rows","size"],["share","share of the score"],["value","value"]];function et(t,e){let{link:s}=t,
n=({number:u})=>{if(typeof u!="number")return;let M=s.selected()??[],S=M.filter($=>$!==u);s.send({type:"select",set:S.length<M.length?S:[...M,u]})},r=[],a=(u,M)=>(r.
push(new k(t,u,M)),r.at(-1).el),c=de(),i=(...u)=>o("div",{role:"tabpanel"},...u),l={table:i(a("contingency")),rule:i(a("rule")),picture:i(o("div",{class:"dora-s\
croll"},a("rates"),c.el)),chance:i(I("null","This set against chance","Its score with the target shuffled at random.",a("null")),Ye(t)),columns:i(I("contributio\
ns","Columns in the set","Click a bar to drop its column.",a("contributions",n)),I("additions","Best columns to add","Click a bar to add its column.",a("additio\
ns",n))),sizes:i(Qe(t)),steps:i(Xe(t)),forecast:i(Je(t))},d=B("Order of the groups",Bt,u=>s.choose({sort:u,page:0})),m=ne(u=>{let{pages:M}=s.get("_detail");s.choose(
{page:(Math.min(s.choices().page,M-1)+u+M)%M})}),p=o("div",{class:"dora-paging"},N("Sort by",d),m.el),f=ce(t,"_detail"),w=Fe(t),b=o("div",{class:"dora-scores","\
aria-live":"polite"}),T=o("div",{class:"dora-hint dora-about"}),h=o("div",{class:"dora-message dora-wrong"}),v=o("div",{class:"dora-side"},f,p,w,Ke(t,e),b,h,T),
C=o("div",{class:"dora-empty"},"The best set, or one that you click, will be shown here."),P=o("div",{class:"dora-sheets"},v,C,...Object.values(l)),y=se("Tabs",
Ze,u=>s.choose({tab:u})),x=()=>{let{tab:u,sort:M}=s.choices(),S=u==="steps"||u==="forecast",$=s.selected()===null&&!S&&u!=="columns";y.show(u);for(let[U]of Ze)l[U].
hidden=U!==u||$;C.hidden=!$,v.hidden=S||$,p.hidden=u!=="table"&&u!=="rule",f.hidden=p.hidden&&u!=="picture",w.hidden=u!=="columns",d.value=M,P.ariaBusy=`${!S&&(s.
get("_detail").pending||s.pending("choose","select")!==void 0)}`};return s.watch("_frame",x),s.watch("_detail",u=>{if(x(),u.pending)return;g(b,u.scores),g(T,`${u.
rows.note?.[0]?.text??""}`),g(h,u.error);let[M,S]=[u.page+1,u.pages].map($=>$.toLocaleString("en"));m.show(u.pages>1?`${M} of ${S}`:""),c.show(u.rows);for(let $ of r)
$.show(u.rows)}),o("section",{class:"dora-detail"},o("div",{class:"dora-tabs"},y.el,xe(t)),P)}var Dt="The search ends when the ceiling meets the goal. The ceiling is the highest bound in the queue: no unseen set can score more. The goal is the k-th best \
score divided by α.",zt="Open sets will be extended by one more column. Parked ones are put off, and extended only if the guarantee α is raised.";function tt(t,e){
let s=o("div",{class:"dora-watch"},Ge(t),jt(t),qt(t));return o("div",{class:"dora-view dora-search"},s,et(t,e))}function jt(t){let e=new k(t,"gap"),s=o("span",{
class:"dora-proof"});return t.link.watch("_frame",({status:n,rows:r})=>{g(s,n.proof.replace("α = ","α = ")),e.el.hidden=(r.history?.length??0)<2,e.show(r)}),
I("gap",V("The gap",Dt),s,e.el)}function qt(t){let{link:e}=t,s=m=>m&&e.send({type:"select",set:m}),n=new k(t,"queue_size"),r=new k(t,"queue",m=>s(m.set)),a=o("s\
pan"),c,i=o("button",{type:"button",class:"dora-link"});i.addEventListener("click",m=>m.detail===0&&s(c)),i.addEventListener("pointerdown",()=>s(c));let l=o("sp\
an"),d=o("div",{class:"dora-next dora-hint"},o("b",{},"◇"),l,i);return e.watch("_frame",m=>{let p=m.rows.queue_nodes?.[0];c=p?.set,g(l,e.get("_setup").options.
strategy.value==="beam"?" Highest bound: ":" Most hopeful: "),g(i,i.title=`${p?.name??""}`),g(a,a.title=m.queue),n.el.hidden=(m.rows.history?.length??0)<2,d.hidden=
!p,r.el.hidden=n.el.hidden||!p&&m.state!=="running";for(let f of[n,r])f.show(m.rows)}),I("queue",V("The queue",zt),a,n.el,r.el,d)}var le=class extends EventTarget{theme="light";constructor(e,s){super();let n=()=>{let a=Wt(e)??this.theme;a!==e.dataset.theme&&(e.dataset.theme=this.theme=a,this.
dispatchEvent(new Event("change")))};n();let r=setInterval(n,400);s.addEventListener("abort",()=>clearInterval(r))}},Q=null;function Wt(t){if(t.isConnected){Q??=
document.createElement("canvas").getContext("2d",{willReadFrequently:!0});for(let e=st(t);e&&Q;e=st(e)){let s=getComputedStyle(e).backgroundColor;if(s==="rgba(0\
, 0, 0, 0)")continue;Q.clearRect(0,0,1,1),Q.fillStyle=s,Q.fillRect(0,0,1,1);let[n=0,r=0,a=0,c=0]=Q.getImageData(0,0,1,1).data;if(c>127)return .3*n+.59*r+.11*a<128?
"dark":"light"}return document.body.classList.contains("vscode-dark")?"dark":"light"}}function st(t){let e=t.getRootNode();return t.parentElement??(e instanceof
ShadowRoot?e.host:null)}var Kt=2e3;function Ft(t){let{model:e,el:s,signal:n}=t,r=o("div",{class:"dora tex2jax_ignore mathjax_ignore"});r.addEventListener("keydown",d=>{let m=d.key==="E\
nter"&&d.shiftKey;d.ctrlKey||d.metaKey||m||d.key==="Escape"||d.stopPropagation()}),ye(r),s.append(r),n.addEventListener("abort",()=>r.remove());let a={link:new oe(
e,n),assets:be(t),themes:new le(r,n),signal:n},c=De(a),i=o("div",{class:"dora-messages"},ke(a),Ae(a));r.append(c.el,i);let l=!1;a.link.watch("_frame",d=>{!d||l||
(l=!0,Ut(r,a,c,i))})}function Ut(t,e,s,n){let r=He(e,t),[a,c]=[je(e),Ve(e)],i=[Ne(e,r.open),a,Oe(e),c,s],l=Ue(e,r.open,c.model),d={answer:o("div",{class:"dora-v\
iew"},Ee(e,r.open,a.ask),l),search:tt(e,r.open)},m=A(p=>{for(let[f,w]of Object.entries(d))w.hidden=f!==p;(p==="answer"?l:d.search).prepend(r.el)});e.link.watch(
"_receipt",()=>m(e.link.view())),t.replaceChildren($e(e,i,n),...i.map(p=>p.el),d.answer,d.search)}var Gt=()=>{let t=0;return{render(e){Ft(e),t++,e.signal.addEventListener(
"abort",()=>{t--,setTimeout(()=>{try{t===0&&e.model.send({type:"hidden"})}catch{}},Kt)})}}},Qn=Gt;export{Qn as default};
