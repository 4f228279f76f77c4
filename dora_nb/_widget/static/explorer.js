var K=class extends Error{},G=globalThis;async function se({model:t,host:e}){let s=t.get("_shared"),n=s?await e.getModel(s):t,a=new Blob([await ke(n)]).stream(),
r=new Response(a.pipeThrough(new DecompressionStream("gzip"))),{runtime:i,failure:d,charts:l,themes:c}=await r.json();if(d&&!G.doraVegaEmbed)throw new K(d);return G.
doraVegaEmbed??=He(i),{embed:await G.doraVegaEmbed,charts:l,themes:c}}function ke(t){let e=t.get("_packed");return e?.byteLength?e:new Promise(s=>{let n=(a,r=[])=>{
t.off("msg:custom",n),s(r[0])};t.on("msg:custom",n),t.send({})})}async function He(t){let e=URL.createObjectURL(new Blob([t],{type:"text/javascript"}));try{await import(e)}finally{
URL.revokeObjectURL(e)}if(!G.vegaEmbed)throw new Error("The Vega runtime did not load.");return G.vegaEmbed}function o(t,e={},...s){let n=document.createElement(t);for(let[a,r]of Object.entries(e))n.setAttribute(a,`${r}`);return n.append(...s),n}function x(t,e,s={}){let n=o(
"button",{type:"button",...s},t);return n.addEventListener("click",e),n}function D(t,e,s){let n=o("select",{"aria-label":t});return W(n,e),n.addEventListener("c\
hange",()=>s(n.value)),n}function W(t,e){t.replaceChildren(...e.map(([s,n])=>o("option",{value:s},n)))}function B(t,...e){return o("label",{class:"dora-field"},
o("span",{},t),...e)}function V(t,e){return o("span",{class:"dora-term",...{tabindex:0,"data-meaning":e,"aria-description":e}},t)}function q(t,e,s=()=>{}){let n=i=>{
e.hidden=!i,r.ariaExpanded=`${i}`},r=x(t,()=>{n(!!e.hidden),s()},{class:"dora-quiet dora-disclosure"});return n(!1),{toggle:r,show:n}}function z(t,e,s,...n){let a=o(
"div",{class:"dora-title",role:"heading","aria-level":3},e),r=o("div",{class:"dora-hint"},s);return o("section",{class:`dora-panel dora-${t}`},a,r,...n)}function p(t,e){
t.textContent!==e&&(t.textContent=e)}function j(t){let e;return s=>{let n=JSON.stringify(s);n!==e&&(e=n,t(s))}}var Oe=8;function ne(t){t.addEventListener("point\
erdown",e=>{let s=e.target instanceof Element&&e.target.closest("button");if(!s)return;s.setPointerCapture(e.pointerId);let n=({clientX:r,clientY:i})=>{Math.hypot(
r-e.clientX,i-e.clientY)>Oe&&s.releasePointerCapture(e.pointerId)},a=()=>s.removeEventListener("pointermove",n);s.addEventListener("pointermove",n),s.addEventListener(
"lostpointercapture",a,{once:!0})})}var Ne=["_offer","_receipt","_setup","_frame","_answer","_histogram","_detail","_significance"],Ie=1500,Be=5e3,J=class{constructor(e,s){this.model=e;this.signal=
s;for(let a of Ne)this.listen(`change:${a}`,()=>this.heard());this.listen("change:_frame",()=>this.redraw()),this.listen("change:_receipt",()=>this.redraw()),this.
onReply(a=>{this.heard(),a.type==="polled"&&(this.polling=!1)});let n=setInterval(()=>this.pollIfQuiet(),250);s.addEventListener("abort",()=>clearInterval(n))}model;signal;silent=!1;unanswered=[];frameWatchers=[];pushedAt=performance.
now();heardAt=performance.now();polling=!1;get(e){return this.model.get(e)}watch(e,s){let n=()=>s(this.get(e));e==="_frame"||e==="_receipt"?this.frameWatchers.push(
n):this.listen(`change:${e}`,n),n()}send(e,s=[]){let n=Math.max(this.get("_receipt").handled,this.unanswered.at(-1)?.id??0)+1;this.expecting()||(this.pushedAt=this.
heardAt=performance.now()),this.unanswered.push({...e,id:n}),this.model.send({...e,id:n,search:this.get("_setup")?.search},void 0,s),this.redraw()}tell(e){this.
model.send(e)}onReply(e){this.listen("msg:custom",e)}pending(...e){return this.unanswered.findLast(n=>e.includes(n.type))}selected(){return this.pending("select")?.
set??this.get("_frame").selected}onRefusal(e){let s=j(n=>n&&e());this.watch("_receipt",({refusal:n,handled:a})=>s(n?a:0))}redraw(){let{handled:e}=this.get("_rec\
eipt");this.unanswered=this.unanswered.filter(s=>s.id>e);for(let s of this.frameWatchers)s()}listen(e,s){this.model.on(e,s),this.signal.addEventListener("abort",
()=>this.model.off(e,s))}heard(){this.heardAt=performance.now(),this.polling||(this.pushedAt=this.heardAt)}expecting(){return this.unanswered.length>0||this.get(
"_receipt").reporting||["running","compiling"].includes(this.get("_frame")?.state)||this.get("_answer")?.pending||this.get("_detail")?.pending||this.get("_signi\
ficance")?.running}pollIfQuiet(){let e=performance.now();this.expecting()||(this.pushedAt=this.heardAt=e),!this.polling&&e-this.pushedAt>Ie&&(this.polling=!0,this.
tell({type:"poll",search:this.get("_setup")?.search}));let n=e-this.heardAt>Be;n!==this.silent&&(this.silent=n,this.redraw())}};function oe({link:t},e){let s=o("div",{class:"dora-headline",role:"heading","aria-level":2});s.ariaLive="polite";let n=o("span",{class:"dora-lead"}),a=o("span",
{class:"dora-caveat"}),r=o("div",{class:"dora-more"}),{toggle:i}=q("More",r),d=o("div",{class:"dora-notes"}),l=j(([m,v,T])=>{let _=m.map(({text:E,column:g})=>{let f=o(
"div",{class:"dora-note"},E," ");if(g===null)return f;let L=x("Edit the classes",()=>e(g,L),{class:"dora-link"});return f.append(L),f});if(v){let E=()=>t.send({
type:"candidates",columns:[T],use:!1}),g=t.get("_setup").has_data?[x("Leave it out",E,{class:"dora-link"})]:[];_.unshift(o("div",{class:"dora-note dora-wrong"},
v," ",...g))}d.replaceChildren(..._)}),c=()=>{let[m,v,T]=[t.get("_answer"),t.get("_frame"),t.get("_setup")],_=v.sets[0],E=v.state==="paused"?"Press Run to searc\
h.":"Searching…",g="It has yet to be tested against chance.";p(s,m.headline||(_?`Best so far: ${_.name}`:E)),s.classList.toggle("dora-idle",!m.headline),p(n,m.
headline?m.lead:_?g:""),p(a,m.caveat),p(r,m.more),i.hidden=!m.more;let f=T.columns.findIndex(L=>L.number===m.leaking);l([T.cautions,m.leak,f])};t.watch("_answer",
c),t.watch("_frame",c);let h=o("div",{class:"dora-words"},s,n," ",a," ",i,r);return o("section",{class:"dora-answer"},h,d)}var De="The reliable score: the share of the target's uncertainty that a set removes (the whole bar), less what it would remove by chance (grey).",je="A padded \
set scores as much without one of its columns, and is listed pale if it holds a better one. Hiding them (padded=False) starts a new search.",ze={ArrowUp:-1,ArrowDown:1};
function ae({link:t}){let e=h=>h&&t.send({type:"select",set:h.set}),s=o("div",{class:"dora-empty"}),n=o("div",{class:"dora-list",tabindex:0,role:"listbox"});n.ariaLabel=
"Best sets. The up and down arrows choose one.";let a=[],r=()=>{let{sets:h,subject:m}=t.get("_frame"),v=t.pending("select");if(v?!v.set:m!=="chosen")return-1;let T=`${[
...t.selected()].sort((_,E)=>_-E)}`;return h.findIndex(({set:_})=>`${_}`===T)};n.addEventListener("keydown",h=>{let m=ze[h.key];if(!m)return;h.preventDefault();
let v=r()+m;e(t.get("_frame").sets[v]),a[v]?.el.scrollIntoView({block:"nearest"})});let i=j(([h,m])=>{for(;a.length<h.length;){let[v,T]=[a.length,Ve()];T.el.addEventListener(
"pointerdown",()=>e(t.get("_frame").sets[v])),a.push(T),n.append(T.el)}for(let{el:v}of a.splice(h.length))v.remove();h.forEach((v,T)=>a[T]?.show(v,T===m))});t.watch(
"_frame",h=>{n.hidden=!h.sets.length,s.hidden=!n.hidden;let m=h.state==="done"||h.state==="error";p(s,m?"No set to list.":"Sets that beat chance will be listed \
here."),i([h.sets,r()])});let d=o("input",{type:"checkbox",role:"switch","aria-label":"Hide padded sets"});d.addEventListener("change",()=>t.send({type:"option",
name:"padded",value:!d.checked}));let l=()=>d.checked=!t.get("_setup").options.padded.value;t.watch("_setup",l),t.onRefusal(l);let c=o("span",{class:"dora-sprea\
d"},o("label",{class:"dora-field"},d,V("Hide sets with spare columns",je)),V("explains",De));return z("best","Best sets of columns",c,n,s)}function Ve(){let t=o(
"span",{class:"dora-set-name"}),e=o("span",{class:"dora-set-score"}),s=o("div",{class:"dora-set",role:"option"},t,e);return{el:s,show:(a,r)=>{p(t,a.name),p(e,`${(100*
a.score).toFixed(2)}%`);let i=a.pads?`
It only adds columns to no. ${a.pads}.`:"";s.title=`${a.name}
Reliable score ${a.score.toFixed(4)}${i}`,s.ariaSelected=`${r}`,s.classList.toggle("dora-padded",a.pads!==null),s.style.setProperty("--score",`${100*a.score}%`),
s.style.setProperty("--raw",`${100*a.raw}%`)}}}var qe="Click to add a cut; drag it or use the arrows; double-click or Delete removes it.",Ue={ArrowLeft:-1,ArrowRight:1,PageDown:-5,PageUp:5};function re({link:t}){
let e,s=[],n=new Map,a=o("div",{class:"dora-bars"}),r=o("div",{class:"dora-strip"}),i=o("div",{class:"dora-histogram"},a,r),d=o("div",{class:"dora-spread dora-h\
int"}),l=o("div",{class:"dora-hint"}),c=o("input",{type:"text","aria-label":"Cuts"}),h=()=>{let u=c.value.split(/[,;]/).map(w=>w.trim());e!==void 0&&t.send({type:"\
cut",column:e,cuts:u.filter(Boolean)})};c.addEventListener("keydown",u=>u.key==="Enter"&&h());let m=()=>[...n.values()].sort((u,w)=>u.at-w.at),v=()=>c.value=[...new Set(
m().map(({text:u})=>u))].join(", "),T=u=>s[Math.min(Math.max(Math.round(u),1),s.length-2)],_=({clientX:u})=>{let w=i.getBoundingClientRect();return T((u-w.left)/
w.width*(s.length-1))};function E(u,w){n.set(u,w),u.style.left=`${100*w.at/(s.length-1)}%`,u.ariaValueNow=`${w.at}`,u.ariaValueText=u.dataset.text=w.text,v()}function g(u){
let w=o("div",{class:"dora-cut",role:"slider",tabindex:0,"aria-label":"Cut"});w.ariaValueMax=`${s.length-1}`;let $=()=>{n.delete(w),f.focus(),w.remove(),v()};return w.
addEventListener("pointerdown",A=>w.setPointerCapture(A.pointerId)),w.addEventListener("pointermove",A=>{w.hasPointerCapture(A.pointerId)&&E(w,_(A))}),w.addEventListener(
"dblclick",$),w.addEventListener("keydown",A=>{let[H,N]=[Ue[A.key],n.get(w)?.at??0];if(H)E(w,T((H>0?Math.floor(N):Math.ceil(N))+H));else if(A.key==="Delete"||A.
key==="Backspace")$();else if(A.key==="Enter")h();else return;A.preventDefault()}),i.append(w),E(w,u),w}for(let u of[a,r])u.addEventListener("click",w=>g(_(w)).
focus());let f=x("Add a cut",()=>{let u=[0,...m().map(({at:H})=>H),s.length-1],w=u.slice(1).map((H,N)=>[u[N],H]),[$,A]=w.reduce((H,N)=>N[1]-N[0]>H[1]-H[0]?N:H);
g(T(($+A)/2)).focus()}),L=x("Use these cuts",h,{class:"dora-primary"}),C=o("div",{class:"dora-bar"},B("Cuts",c),f,L),S=o("div",{class:"dora-bins"},l,i,d,o("div",
{class:"dora-hint"},qe),C);function M(u){if(S.hidden=!u||u.column!==e||!t.get("_setup").has_data,!u||S.hidden)return;let{rows:w,hits:$}=u;s=u.stops;let A=w.map(
(I,y)=>($[y]??0)/(I||1)),[H,N]=[Math.max(...w),Math.max(...A)||1];a.replaceChildren(...w.map((I,y)=>{let P=o("div",{title:`Up to ${s[y+1]?.text}: ${$[y]} of ${I}\
 rows`});return P.style.height=I?`max(2px, ${100*Math.sqrt(I/H)}%)`:"0",P.style.setProperty("--score",`${100*(A[y]??0)}%`),P})),r.replaceChildren(...A.map(I=>o(
"div",{style:`opacity: ${I/N}`}))),d.replaceChildren(...[s[0],s.at(-1)].map(I=>o("span",{},I?.text??""))),p(l,`Blue: ${u.name}. The strip shows its rate. Height\
s go by the root of the rows.`),i.matches(":focus-within")&&c.focus();for(let I of n.keys())I.remove();n.clear(),u.cuts.forEach(g),v()}return t.watch("_histogra\
m",M),{el:S,show:u=>{e=u,M(t.get("_histogram")),t.send({type:"inspect",column:u})}}}var We=[["default","as inferred"],["category","labels"],["quantile","numbers, equal-count bins"],["uniform","numbers, equal-width bins"],["mdl","numbers, MDL bi\
ns"]];function Y(t,e,s){let n=s.treatment==="own"?[["own","your own bins"]]:[],a=D(`Treat ${s.name} as`,[...We,...n],r=>t.send({type:"treat",column:e,treatment:r}));
return a.value=s.treatment,a.dataset.key=`treat ${e}`,a.disabled=!t.get("_setup").has_data||s.role==="left out",a}function Q(t,e,s){let n=o("input",{type:"check\
box","aria-label":`Always keep ${s.name}`});return n.dataset.key=`keep ${e}`,n.checked=s.kept,n.disabled=s.role==="target"||s.role==="set aside",n.addEventListener(
"change",()=>t.send({type:"keep",column:e,keep:n.checked})),n}function X(t,e){let s=t.querySelector(":focus")?.dataset.key;t.replaceChildren(...e),t.querySelector(
`[data-key="${s}"]`)?.focus()}function ie(t,e){let{link:s}=t,n,a=()=>{m.hidden=!0,(n?.from.isConnected?n.from:e.querySelector("select"))?.focus(),s.send({type:"inspect",column:null}),n=void 0},
r=o("span",{class:"dora-title"}),i=o("div",{class:"dora-hint"}),d=o("div",{class:"dora-bar"}),l=o("div",{class:"dora-message dora-wrong"}),c=re(t),h=o("div",{class:"\
dora-spread"},r,x("Close",a,{class:"dora-quiet"})),m=o("div",{class:"dora-sheet dora-card",role:"dialog",tabindex:-1,hidden:""});m.append(h,i,d,l,c.el),m.addEventListener(
"keydown",E=>{E.key==="Escape"&&(E.stopPropagation(),a())});function v(){if(!n)return;let{place:E,name:g}=n,{columns:f,has_data:L}=s.get("_setup"),C=f[E];if(!C||
C.name!==g)return a();p(r,m.ariaLabel=C.name),p(i,[C.bins,C.note].filter(Boolean).join(". "));let S=C.role==="left out",M=x(S?"Use it":"Leave it out",()=>{a(),s.
send({type:"candidates",columns:[E],use:S})});M.disabled=!L;let b=o("label",{class:"dora-field"},Q(s,E,C),"Always keep it"),u=B("Treat as",Y(s,E,C));X(d,C.role===
"target"?[u]:[M,b,u])}let T=()=>{v(),n&&c.show(n.place)};return s.watch("_setup",T),s.onRefusal(v),s.watch("_receipt",E=>p(l,n?E.refusal:"")),{el:m,open:(E,g)=>{
n={place:E,name:s.get("_setup").columns[E]?.name,from:g},m.hidden=!1,T();let[f,L]=[e.getBoundingClientRect(),g.getBoundingClientRect()];m.style.top=`${L.bottom-
f.top+4}px`,m.style.left=`${Math.max(0,Math.min(L.left-f.left,f.width-m.offsetWidth))}px`,m.focus()}}}function ce({link:t}){let e=o("pre",{tabindex:0}),s=o("span",{class:"dora-hint","aria-live":"polite"}),n=x("Close",()=>{r.hidden=!0,l.focus()}),a=o("div",{class:"\
dora-bar"},s,n),r=o("section",{class:"dora-sheet dora-code",hidden:""},e,a),i=0;async function d(){let c=t.get("_frame").code;p(e,c),i=t.get("_frame").search,r.
hidden=!1;try{await navigator.clipboard.writeText(c),p(s,"Copied.")}catch{getSelection()?.selectAllChildren(e),p(s,"This page may not use the clipboard. The cod\
e is selected: copy it.")}}let l=x("Copy as code",()=>{d()},{class:"dora-quiet"});return t.watch("_frame",c=>{r.hidden||c.code===e.textContent||c.state==="runni\
ng"&&c.search===i||(i=c.search,p(e,c.code),p(s,"This has changed since it was copied."))}),{el:r,toggle:l}}var de=150,Ke=["Column","Always keep","Type","Values or bins","Treat as"],Fe="A loaded search holds only the coded table, so its columns cannot be changed.";function le({
link:t},e){let s=o("tbody"),n=o("div",{class:"dora-hint"}),a=o("div",{class:"dora-hint"}),r=o("input",{type:"search",placeholder:"Find a column"});r.ariaLabel="\
Find a column";let i=()=>[...t.get("_setup").columns.entries()].filter(([,g])=>g.name.toLowerCase().includes(r.value.toLowerCase())),d=(g,f)=>t.send({type:"cand\
idates",columns:g,use:f}),l=g=>d(i().map(([f])=>f),g),c=x("Use all shown",()=>l(!0)),h=x("Leave out all shown",()=>l(!1)),m=o("thead",{},o("tr",{},...Ke.map(g=>o(
"th",{},g)))),v=o("section",{class:"dora-sheet dora-columns"},o("div",{class:"dora-bar"},r,c,h),n,o("div",{class:"dora-scroll"},o("table",{},m,s)),a),{toggle:T}=q(
"",v,E);function _(g,f,L){let C=o("input",{type:"checkbox","data-key":`use ${g}`});C.checked=f.role==="input",C.disabled=!L||f.role==="target"||f.role==="set as\
ide",C.addEventListener("change",()=>d([g],C.checked));let S=o("label",{title:f.name},C,o("span",{},f.name)),M=x("Edit",()=>e(g,M),{class:"dora-link"});M.ariaLabel=
`Edit the bins of ${f.name}`,M.hidden=!L||!["number","date","duration"].includes(f.type);let b=o("div",{},f.bins," ",M,o("div",{class:"dora-hint"},f.note)),u=[S,
Q(t,g,f),f.type,b,Y(t,g,f)];return o("tr",{"data-role":f.role},...u.map(w=>o("td",{},w)))}function E(){let g=t.get("_setup"),f=g.columns.filter(b=>b.role==="inp\
ut").length,L=g.columns.filter(b=>b.role!=="target").length;if(p(T,`Columns: ${f} of ${L}`),v.hidden)return;p(n,[g.has_data?"Ticked columns are candidates. Any \
change starts a new search.":Fe,...g.notes].join(" ")),c.disabled=h.disabled=!g.has_data;let S=i();X(s,S.slice(0,de).map(([b,u])=>_(b,u,g.has_data)));let M=S.length-
de;p(a,M>0?`${M} more match, and count as shown. Type to narrow the list.`:"")}return r.addEventListener("input",E),t.watch("_setup",E),t.onRefusal(E),{el:v,toggle:T}}var Z=[1,2,5,10,30,100,null],Ge="α: 1 proves the list exact. At 0.8 the search ends sooner, and the last set listed scores at least 0.8 times as much as any set\
 left out.";function pe({link:t}){let e=x("Run",()=>t.send({type:"run"}),{class:"dora-run"}),s=x("Pause",()=>t.send({type:"pause"}),{class:"dora-pause"}),n=x("S\
tep",()=>t.send({type:"step"}),{title:"Extend one set and show the search tree"}),a=o("div",{class:"dora-buttons",role:"group"},e,s,n),r=ue("Pace",{min:0,max:Z.
length-1},d=>t.send({type:"pace",value:Z[d]??null}));t.watch("_frame",d=>{let l=d.state==="running"||d.state==="compiling";e.classList.toggle("dora-primary",!l&&
d.state!=="done"),s.classList.toggle("dora-primary",l),a.classList.toggle("dora-idle",d.state==="done");let c=(t.pending("pace")??{value:d.pace}).value,h=Z.findIndex(
m=>m===null||c!==null&&m>=c);r.show(c!==null&&Z[h]===null?h-1:h,Je(c))});let i=o("label",{class:"dora-field dora-pace",title:"Pace"},r.input,r.output);return o(
"div",{class:"dora-bar"},a,i)}function he({link:t}){let e=ue("Guarantee α (alpha)",{min:.01,max:1,step:.01},s=>t.send({type:"alpha",value:s}));return t.watch("\
_frame",s=>{let n=t.pending("alpha")?.value??s.alpha;e.show(n,n===1?"exact":`α = ${Number(n.toFixed(3))}`)}),o("div",{class:"dora-bar dora-steering"},B(V("Guar\
antee",Ge),e.input,e.output),x("Restart",()=>t.send({type:"restart"})))}function Je(t){return t===null?"full speed":`${t} a second`}function ue(t,e,s){let n=o("\
input",{type:"range","aria-label":t,...e}),a=o("span",{class:"dora-reading","aria-hidden":"true"});return n.addEventListener("input",()=>s(n.valueAsNumber)),{input:n,
output:a,show:(i,d)=>{n.valueAsNumber!==i&&(n.valueAsNumber=i),n.setAttribute("aria-valuetext",d),p(a,d)}}}var Ye=90,me=4,Qe=.75,k=class{constructor(e,s,n){this.page=e;this.name=s;this.pick=n;this.el=o("div",{class:"dora-chart","data-chart":s});let a=()=>{this.redraw()},
r=new ResizeObserver(()=>{this.width=this.el.clientWidth,a()});r.observe(this.el),e.themes.addEventListener("change",a),e.signal.addEventListener("abort",()=>{r.
disconnect(),this.embedded?.finalize()})}page;name;pick;el;rows={};drawn=new Map;embedded;theme;width=0;stale=!1;drawing=!1;show(e){this.rows=e,this.redraw()}async redraw(){
if(this.stale=!0,!this.drawing){this.drawing=!0;try{let e=await this.page.assets;for(;this.stale&&this.width>0&&!this.page.signal.aborted;)this.stale=!1,await this.
draw(e)}catch(e){this.embedded=void 0;let s=e instanceof K?e.message:`No chart: ${e}`;this.el.replaceChildren(o("div",{class:"dora-hint"},s)),e instanceof K||console.
error(e)}finally{this.drawing=!1}}}async draw(e){let s=e.charts[this.name];if(!s)throw new Error(`Python sent no chart named ${this.name}.`);(!this.embedded||this.
theme!==this.page.themes.theme)&&(this.embedded=await this.embed(e,s));let{view:n}=this.embedded,a=!1;for(let r of s.datasets){let i=JSON.stringify(this.rows[r]??
[]);i!==this.drawn.get(r)&&(this.drawn.set(r,i),n.data(r,JSON.parse(i)),a=!0)}a&&await n.resize().runAsync(),s.stretch?await this.fit(this.embedded,s.stretch):a&&
this.letShrink()}async embed(e,s){let n=this.theme=this.page.themes.theme;this.embedded?.finalize(),this.drawn.clear();let a=o("div",{role:"figure","aria-label":s.
spec.description??""});this.el.replaceChildren(a);let r=await e.embed(a,s.spec,{actions:!1,renderer:"svg",config:{...e.themes[n],background:"transparent",aria:!1},
tooltip:{theme:n},logLevel:1});return r.view.addEventListener("pointerdown",(i,d)=>{d?.datum&&i.button===0&&this.pick?.(d.datum)}),r}letShrink(){let e=this.el.querySelector(
"svg"),s=Qe*Number(e?.getAttribute("width"));e&&Object.assign(e.style,{maxWidth:"100%",minWidth:`${s}px`,height:"auto"})}async fit({view:e,vgSpec:s},n){let a=s.
signals?.some(r=>r.name==="plot_width");for(let r=0;r<3;r++){let i=Number(this.el.querySelector("svg")?.getAttribute("width")),d=e.signal(n),l=Math.max(d+this.width-
me-i,Ye);if(!(Math.abs(l-d)>me))return;e.signal(n,l),a&&e.signal("plot_width",l),await e.resize().runAsync()}}};var ge={finding:"The finding",best:"The best set, which may be chance",chosen:"Your set"};function fe({link:t},e){let s=o("span",{class:"dora-title",role:"headi\
ng","aria-level":3,tabindex:-1}),n=o("span",{class:"dora-chips"}),a=d=>{t.send({type:"select",set:d}),s.focus()},r=x("Back to the finding",()=>a(null),{class:"d\
ora-link"}),i=j(([d])=>{let{columns:l}=t.get("_setup"),c=h=>{let m=l.findIndex(f=>f.number===h),v=l[m]?.name??"",T=`${v}: leave it out, keep it, or change its b\
ins`,_=x(v,()=>e(m,_),{class:"dora-chip",title:T});_.classList.toggle("dora-kept",l[m]?.kept);let E=d.filter(f=>f!==h),g=x("×",()=>a(E),{"aria-label":`Drop ${v}`});
return g.title="Look at the set without it",o("span",{class:"dora-pill"},_,g)};n.replaceChildren(...d.map(c))});return t.watch("_frame",d=>{let l=t.pending("sel\
ect")?.set?"chosen":d.subject;p(s,t.selected()?ge[l]:ge.finding),r.hidden=l!=="chosen",i([t.selected()??[],d.search])}),o("div",{class:"dora-bar dora-picker"},s,
n,r)}function we({link:t}){let e=D("Column to add",[],()=>{}),s=x("Add",()=>{let r=[...t.selected()??[],Number(e.value)];e.value&&t.send({type:"select",set:r})}),
n=x("Clear",()=>t.send({type:"select",set:[]})),a=j(([r])=>{let i=e.value,d=t.get("_setup").columns.filter(({role:l,number:c})=>l==="input"&&!r.includes(c)).map(
({number:l,name:c})=>[`${l}`,c]);W(e,[["","any column…"],...d]),d.some(([l])=>l===i)&&(e.value=i)});return t.watch("_frame",r=>a([t.selected()??[],r.search])),
o("div",{class:"dora-bar dora-tools"},e,s,n)}var Xe="Among many sets, one looks good by luck. This repeats the search on shuffled targets.";function be(t){let{link:e}=t,s=new k(t,"significance"),n=()=>e.get(
"_significance").running,a=x("",()=>e.send({type:n()?"cancel":"test"})),r=o("progress",{"aria-label":"Shuffles searched"}),i=o("span",{class:"dora-hint"}),d=o("\
div",{class:"dora-sentence","aria-live":"polite"});e.watch("_significance",c=>{p(a,c.running?"Cancel":"Test the search"),r.hidden=i.hidden=!c.running,r.max=c.total,
r.value=c.done,p(i,`${c.done} of ${c.total} shuffles`),p(d,c.text),s.el.hidden=!c.rows.significance_bins?.length,s.show(c.rows)});let l=o("div",{class:"dora-bar"},
a,r,i);return z("significance","The whole search against chance",Xe,s.el,d,l)}var ee=[["picture","Picture"],["table","Table"],["rule","Rule"],["chance","Is it real?"],["columns","Each column"]],Ze=[["lift","lift, allowing for size"],["rat\
e","rate"],["rows","size"],["share","share of the score"],["value","value"]],et="Each line narrows the one that it hangs from. The dashes mark the whole table.";
function ve(t,e){let{link:s}=t,n=()=>s.pending("view")??s.get("_detail"),a=y=>{let{tab:P,sort:R,page:O,code:U}={...n(),...y};s.send({type:"view",tab:P,sort:R,page:O,
code:U})},r=[],i=(y,P,R,O)=>{let U=new k(t,y,$e=>O&&d($e[O]));return r.push(U),z(y,P,R,U.el)},d=y=>{let P=s.selected()??[];if(typeof y!="number")return;let R=P.
filter(O=>O!==y);s.send({type:"select",set:R.length<P.length?R:[...P,y]})},l=D("Order of the groups",Ze,y=>a({sort:y,page:0})),c=y=>()=>{let{pages:P}=s.get("_de\
tail");a({page:(n().page+y+P)%P})},h=o("span",{class:"dora-place"}),m=o("span",{class:"dora-bar"},x("Previous",c(-1)),h,x("Next",c(1))),v=o("div",{class:"dora-b\
ar dora-paging"},B("Sort by",l),m),T=D("Value to show",[],y=>a({code:+y,page:0})),_=B("Show",T),E=o("code"),g=o("table",{class:"dora-segments"}),f=new k(t,"rate\
s"),L=new k(t,"contingency");r.push(f,L);let C=(...y)=>o("div",{class:"dora-flow",role:"tabpanel"},...y),S={picture:C(o("div",{},f.el,o("div",{class:"dora-hint"},
et))),table:C(g,L.el),rule:C(i("rule","Each group's most likely value",o("span",{},"The rows that break it: ",E))),chance:C(i("null","This set against chance","\
Its score with the target shuffled at random."),be(t)),columns:C(we(t),i("contributions","Columns in the set","Click a bar to drop its column.","number"),i("add\
itions","Best columns to add","Click a bar to add its column.","number"))},M=ee.map(([y,P])=>x(P,()=>a({tab:y}),{role:"tab"})),b=o("div",{role:"tablist"},...M);
b.addEventListener("keydown",y=>{let P={ArrowLeft:-1,ArrowRight:1}[y.key],R=P&&M.at((ee.findIndex(([O])=>O===n().tab)+P)%ee.length);R&&(R.focus(),R.click())});let u=o(
"div",{class:"dora-scores","aria-live":"polite"}),w=o("div",{class:"dora-message dora-wrong"}),$=o("div",{class:"dora-sheets"},...Object.values(S)),A=o("div",{class:"\
dora-empty"},"The finding will be drawn here."),H=o("div",{class:"dora-tabs"},b,_),N=o("div",{},H,w,u,v,A,$),I=()=>{let y=s.get("_detail"),{tab:P}=n();N.classList.
toggle("dora-wide",P==="table"||P==="rule"),$.hidden=s.selected()===null&&P!=="columns",A.hidden=!$.hidden,u.hidden=P==="picture"||P==="table";let R=s.get("_fra\
me").subject==="finding"?"result.finding().dependency":"selected";p(E,`explorer.${R}.exceptions()`),N.ariaBusy=`${y.pending||s.pending("view","select")!==void 0}`,
ee.forEach(([O],U)=>{S[O].hidden=O!==P,M[U]?.setAttribute("aria-selected",`${O===P}`),M[U]?.setAttribute("tabindex",O===P?"0":"-1")}),v.hidden=$.hidden||P!=="ta\
ble"&&P!=="rule",_.hidden=$.hidden||P==="chance"||P==="columns"};return s.watch("_setup",({classes:y})=>W(T,y.map(([P,R])=>[`${P}`,R]))),s.watch("_frame",I),s.watch(
"_detail",y=>{if(I(),y.pending)return;p(u,y.scores),p(w,y.error),p(h,`page ${(y.page+1).toLocaleString("en")} of ${y.pages.toLocaleString("en")}`),m.hidden=y.pages<
2,l.value=y.sort,T.value=`${y.followed}`;let P=(y.rows.segments??[]).map(({cells:R},O)=>o("tr",{},...R.map(U=>o(O?"td":"th",{},U))));g.replaceChildren(...P);for(let R of r)
R.show(y.rows)}),o("section",{class:"dora-drill"},fe(t,e),N)}var ye=1e6;function xe({link:t}){let e=o("section",{class:"dora-sheet dora-opener"}),{toggle:s,show:n}=q("Table",e),a=t.get("_offer");if(s.hidden=!a,!a)return{el:e,
toggle:s};let r=a.examples.map(([L,C,S])=>{let M=x("",()=>t.send({type:"example",name:L}),{class:"dora-example"});return M.append(o("strong",{},C),o("span",{class:"\
dora-hint"},S)),M}),i=`${a.most_bytes/1e6} MB`,d=o("input",{type:"file","aria-label":"Your own file"}),l=o("div",{class:"dora-message dora-wrong","aria-live":"p\
olite"});d.addEventListener("change",async()=>{let L=d.files?.[0];if(!L)return;let{name:C,size:S}=L;p(l,S>a.most_bytes?`${C} is larger than ${i}. Put it beside \
the notebook, and call explore(path, target).`:"");try{let b=S>a.most_bytes?null:await L.arrayBuffer();for(let u=0;b&&u<Math.max(S,1);u+=ye)t.send({type:"upload",
name:C,size:S,start:u},[b.slice(u,u+ye)])}catch(b){p(l,`The browser could not read ${C}. ${b}`)}d.value=""});let c=o("strong"),h=D("Column to explain",[],()=>{}),
v=x("Search",()=>t.send({type:"open",column:+h.value}),{class:"dora-primary"}),T=o("div",{class:"dora-bar"},c,B("Column to explain",h),v),_=o("div",{class:"dora\
-hint"}),E=o("div",{class:"dora-hint","aria-live":"polite"});t.watch("_offer",L=>{L&&(T.hidden=!L.file,p(c,L.file),p(_,L.notes.join(" ")),W(h,L.columns.map((C,S)=>[
`${S}`,C])),h.value=`${L.target}`)});let g=j(L=>n(!L));t.watch("_receipt",()=>{p(E,t.pending("upload","example","open")?"Reading…":""),g(t.get("_frame")?.search??
0)});let f=`CSV, Excel, SPSS, Stata, Parquet, JSON and more, up to ${i}. It goes to the notebook's kernel only.`;return e.append(o("div",{class:"dora-headline"},
"Which columns of a table determine another?"),o("div",{class:"dora-title"},"Try an example"),o("div",{class:"dora-examples"},...r),o("div",{class:"dora-title"},
"Or use your own file"),o("div",{class:"dora-bar"},d,o("span",{class:"dora-hint"},f)),l,T,_,E),{el:e,toggle:s}}var tt=[["fast","fast (exact)"],["paper","paper (exact)"],["beam","beam (heuristic)"]];function Ee({link:t}){let e=D("Strategy",tt,c=>t.send({type:"option",name:"\
strategy",value:c})),s=(c,h)=>V(h,`${c}: ${t.get("_setup").options[c].help}`),n=(c,h)=>{let{input:m,show:v}=st(t,c,h);return{name:c,show:v,el:B(s(c,h),m)}},a=n(
"beam_width","Beam width"),r=[n("k","Sets to list"),n("max_size","Largest set"),a],i=({options:c})=>{e.value=`${c.strategy.value}`;for(let{name:h,show:m}of r)m(
c[h].value);a.el.hidden=c.strategy.value!=="beam"};t.watch("_setup",i),t.onRefusal(()=>i(t.get("_setup")));let d=[B(s("strategy","Strategy"),e),...r.map(({el:c})=>c)],
l=o("section",{class:"dora-sheet"},o("div",{class:"dora-bar"},...d));return{el:l,toggle:q("Options",l).toggle}}function st(t,e,s){let n=o("input",{type:"number",
min:1,step:1,"aria-label":s});e==="max_size"&&(n.placeholder="any");let a="",r=()=>{n.value!==a&&(a=n.value,t.send({type:"option",name:e,value:a===""?null:Number(
a)}))};return n.addEventListener("change",r),n.addEventListener("keydown",d=>d.key==="Enter"&&r()),{input:n,show:d=>{n.value=a=`${d??""}`}}}function Te({link:t}){let e=D("Target",[],a=>t.send({type:"target",column:+a})),s=o("span",{class:"dora-hint"}),n=a=>{let r=a.columns.filter(l=>l.role==="target"),
i=a.columns.map(({name:l},c)=>[`${c}`,l]),d=r.map(l=>l.name).join(" and ");W(e,r.length>1?[["-1",d],...i]:i),e.value=`${r.length>1?-1:a.columns.findIndex(l=>l===
r[0])}`,e.title=d,e.disabled=!a.has_data,p(s,a.size)};return t.watch("_setup",n),t.onRefusal(()=>n(t.get("_setup"))),o("div",{class:"dora-question"},"What deter\
mines ",e,"? ",s)}function Le({link:t}){let e=x("Undo",()=>t.send({type:"undo"}),{class:"dora-quiet"});return t.watch("_receipt",({can_undo:s})=>{!s&&e.matches(
":focus")&&e.nextElementSibling.focus(),e.hidden=!s}),e}function Pe({link:t}){let e=o("div",{class:"dora-message dora-wrong","aria-live":"polite"}),s="idle",a=x("Report",()=>{s==="idle"&&(t.send({type:"report"}),s="w\
riting",p(a,"Writing…"))},{class:"dora-quiet",title:"Download it as one HTML file"});return t.watch("_receipt",({reporting:r})=>{s!=="writing"||r||t.pending("\
report")||(s="fetching",t.tell({type:"fetch"}))}),t.onReply((r,[i])=>{if(r.type!=="fetched"||s!=="fetching"||(s="idle",p(a,"Report"),p(e,r.error),r.error))return;
let d=new Blob([i],{type:"text/html"}),l=URL.createObjectURL(d);o("a",{href:l,download:"report.html"}).click(),setTimeout(()=>URL.revokeObjectURL(l),6e4)}),{el:e,
toggle:a}}var nt="Each branch adds a column. The ringed node was just expanded. A number counts children that are not drawn one by one.";function Ce(t){let e=new k(t,"tre\
e"),s=new k(t,"expansion"),n=o("span"),a=o("div",{class:"dora-steps"},z("tree","The search tree",nt,e.el),z("expansion","The last expansion",n,s.el));return t.link.
watch("_frame",r=>{a.hidden=!r.step,p(n,r.step),e.show(r.rows),s.show(r.rows)}),a}var ot="The ceiling is the highest bound in the queue: no unseen set can score more. The goal is the k-th best score divided by α.",at="Open sets will be exten\
ded by one more column. Parked ones are put off, and extended only if the guarantee α is raised.";function _e(t){let{link:e}=t,s=b=>b&&e.send({type:"select",set:b}),
n=new k(t,"gap"),a=new k(t,"queue_size"),r=new k(t,"queue",b=>s(b.set)),i=V("",at),d=o("span",{class:"dora-proof"}),l=o("span",{class:"dora-work"}),c,h=o("butto\
n",{type:"button",class:"dora-link"});h.addEventListener("click",b=>b.detail===0&&s(c)),h.addEventListener("pointerdown",()=>s(c));let m=o("span",{class:"dora-n\
ext"},o("b",{},"◇")," Most hopeful: ",h),v=V("It ends when the ceiling meets the goal.",ot),T=(b,u)=>o("div",{},o("div",{class:"dora-hint"},b),u.el),_=[T(v,n),
T(i,a),T(m,r)],E=o("div",{class:"dora-progress"},..._),g=o("div",{},he(t),E,Ce(t)),{toggle:f,show:L}=q("The search",g),C=o("div",{class:"dora-line"},f,d,l),S=o(
"section",{class:"dora-search"},C,g),M=j(b=>L(!b||g.matches(":focus-within")));return e.watch("_frame",b=>{M(b.state==="done"&&(b.alpha===1||!b.sets.length)&&!b.
step),S.classList.toggle("dora-stepping",b.step!=="");let u=b.state==="running"||(b.rows.history?.length??0)>1,w=u?b.rows.queue_nodes?.find(({depth:$})=>$):void 0;
c=w?.set,h.title=`${w?.name??""}`,p(h,h.title),p(i,b.queue),p(d,b.status.proof),p(l,b.status.work),E.hidden=!u,r.el.hidden=m.hidden=!w&&b.state!=="running";for(let $ of[
n,a,r])$.show(b.rows)}),S}function Se(t){let{link:e}=t,s=i=>i&&e.send({type:"select",set:i}),n=new k(t,"sizes",i=>s(i.set)),a=z("sizes","Best of each size","",n.el);Object.assign(n.el,{tabIndex:0,
role:"group"}),n.el.ariaLabel="The best set of each size. The left and right arrows choose one.";let r=-1;return n.el.addEventListener("keydown",i=>{let d={ArrowLeft:-1,
ArrowRight:1}[i.key],l=e.get("_answer").rows.sizes??[];d&&(i.preventDefault(),r=Math.max(0,Math.min(r+d,l.length-1)),s(l[r]?.set))}),e.watch("_answer",({rows:i})=>{
n.el.hidden=!i.sizes?.length,n.show(i)}),a}var rt={run:"Starting…",pause:"Pausing…",step:"Stepping…"},it=["restart","undo","option","target","candidates","keep","treat","cut"],ct="The kernel does n\
ot answer. It is busy with a cell, or it was shut down.";function Me({link:t}){let e=o("span",{class:"dora-state",role:"status"});return t.watch("_frame",s=>{let n=t.
pending("run","pause","step"),a=t.pending(...it)?"Restarting…":n&&rt[n.type];p(e,a??s.status.state),e.dataset.state=a?"asked":s.state}),e}function Ae({link:t}){
let e=o("div",{class:"dora-message",role:"alert"});return t.watch("_receipt",({refusal:s})=>{let n=t.get("_frame");p(e,t.silent?ct:s||(n?.message??"")),e.classList.
toggle("dora-wrong",n?.state==="error"||s!=="")}),e}var te=class extends EventTarget{theme="light";constructor(e,s){super();let n=()=>{let r=dt(e)??this.theme;r!==e.dataset.theme&&(e.dataset.theme=this.theme=r,this.
dispatchEvent(new Event("change")))};n();let a=setInterval(n,400);s.addEventListener("abort",()=>clearInterval(a))}},F=null;function dt(t){if(t.isConnected){F??=
document.createElement("canvas").getContext("2d",{willReadFrequently:!0});for(let e=Re(t);e&&F;e=Re(e)){let s=getComputedStyle(e).backgroundColor;if(s==="rgba(0\
, 0, 0, 0)")continue;F.clearRect(0,0,1,1),F.fillStyle=s,F.fillRect(0,0,1,1);let[n=0,a=0,r=0,i=0]=F.getImageData(0,0,1,1).data;if(i>127)return .3*n+.59*a+.11*r<128?
"dark":"light"}return document.body.classList.contains("vscode-dark")?"dark":"light"}}function Re(t){let e=t.getRootNode();return t.parentElement??(e instanceof
ShadowRoot?e.host:null)}var lt=2e3;function pt(t){let{model:e,el:s,signal:n}=t,a=o("div",{class:"dora tex2jax_ignore mathjax_ignore"});a.addEventListener("keydown",c=>{let h=c.key==="E\
nter"&&c.shiftKey;c.ctrlKey||c.metaKey||h||c.key==="Escape"||c.stopPropagation()}),ne(a),s.append(a),n.addEventListener("abort",()=>a.remove());let r={link:new J(
e,n),assets:se(t),themes:new te(a,n),signal:n},i=xe(r),d=Ae(r);a.append(i.el,d);let l=!1;r.link.watch("_frame",c=>{!c||l||(l=!0,ht(a,r,i,d))})}function ht(t,e,s,n){
let a=ie(e,t),r=[le(e,a.open),Ee(e),ce(e)];r.push(Pe(e),s);let i=o("div",{class:"dora-bar dora-head"},Te(e),o("div",{class:"dora-bar"},Me(e),pe(e)),o("div",{class:"\
dora-bar dora-menu"},Le(e),...r.map(l=>l.toggle))),d=o("div",{class:"dora-sets"},ae(e),Se(e));t.replaceChildren(i,...r.map(l=>l.el),n,oe(e,a.open),o("div",{class:"\
dora-body"},ve(e,a.open),d,_e(e)),a.el)}var ut=()=>{let t=0;return{render(e){pt(e),t++,e.signal.addEventListener("abort",()=>{t--,setTimeout(()=>{try{t===0&&e.model.
send({type:"hidden"})}catch{}},lt)})}}},Ns=ut;export{Ns as default};
